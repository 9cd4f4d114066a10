// A task's data is stored as JSON. Values that JSON lacks are stored as what it has, beside a list of their paths,
// so that `run` gets the types that the schema promised.
import { OffpeakError } from '../../db/offpeak-error.js';

type Path = (string | number)[];
type Kind = keyof typeof REVIVE;

const WRAPPER = '$typed';
const WRAPPED = `{"${WRAPPER}":`;

const REVIVE = {
  date: (value: never) => new Date(value),
  bigint: (value: never) => BigInt(value),
  bytes: (value: never) => Buffer.from(value, 'base64'),
  set: (value: never) => new Set(value),
  map: (value: never) => new Map(value),
  number: (value: never) => Number(value),
  undefined: () => undefined,
};

/** An item that was published, and has yet to meet its subscriber's schema. */
export class Unchecked {
  constructor(readonly item: unknown) {}
}

/** One character settles it for most data, and much sooner. */
const isWrapped = (json: string): boolean => json[2] === WRAPPER[0] && json.startsWith(WRAPPED);

export function isUnchecked(json: string): boolean {
  return isWrapped(json) && json.endsWith(',"unchecked":true}');
}

export function encodeData(data: unknown): string {
  if (isJson(data, 0) && !(isRecord(data) && WRAPPER in data)) return JSON.stringify(data);
  const kinds: [Path, Kind][] = [];
  const [value, unchecked] = data instanceof Unchecked ? [data.item, true] : [data];
  return JSON.stringify({ [WRAPPER]: flatten(value, [], kinds), kinds, unchecked });
}

export function decodeData(json: string): unknown {
  const parsed = JSON.parse(json) as Record<string, unknown>;
  if (!isWrapped(json)) return parsed;
  for (const [path, kind] of parsed.kinds as [Path, Kind][]) {
    let [holder, key]: [Record<string, unknown>, string | number] = [parsed, WRAPPER];
    for (const step of path) [holder, key] = [holder[key] as Record<string, unknown>, step];
    holder[key] = REVIVE[kind](holder[key] as never);
  }
  return parsed[WRAPPER];
}

/** JSON for people and other programs, which know nothing of the list of paths. */
export function toJson(data: unknown, indent?: number): string | undefined {
  return JSON.stringify(data, (_, value: unknown) => plainValue(value), indent);
}

/** A set as its items, a map as its pairs, and a bigint as its digits. */
export function plainValue(value: unknown): unknown {
  if (value instanceof Set || value instanceof Map) return [...(value as Iterable<unknown>)];
  return typeof value === 'bigint' ? String(value) : value;
}

const MAX_DEPTH = 100;

function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function isJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true;
  if (typeof value === 'number') return Number.isFinite(value);
  if (depth > MAX_DEPTH) return false;
  if (Array.isArray(value)) return value.every((item) => isJson(item, depth + 1));
  if (!isRecord(value)) return false;
  for (const key in value) if (value[key] !== undefined && !isJson(value[key], depth + 1)) return false;
  return true;
}

// Inner values are listed before the set or map that holds them, which is the order in which they can be revived.
function flatten(value: unknown, path: Path, kinds: [Path, Kind][]): unknown {
  const stored = (kind: Kind, form: unknown): unknown => (kinds.push([path, kind]), form);
  if (path.length > MAX_DEPTH) return refuse(path.slice(0, 3), 'it refers to itself or is nested too deeply');
  if (value === undefined) return stored('undefined', null);
  if (typeof value === 'bigint') return stored('bigint', String(value));
  if (typeof value === 'number' && !Number.isFinite(value)) return stored('number', String(value));
  if (value instanceof Date && !Number.isNaN(value.getTime())) return stored('date', value.toISOString());
  if (value instanceof Uint8Array) return stored('bytes', Buffer.from(value).toString('base64'));
  if (value instanceof Set) return stored('set', flatten([...value], path, kinds));
  if (value instanceof Map) return stored('map', flatten([...value], path, kinds));
  if (Array.isArray(value)) return value.map((item, at) => flatten(item, [...path, at], kinds));
  if (isRecord(value)) {
    const fields = Object.entries(value).filter(([, item]) => item !== undefined);
    return Object.fromEntries(fields.map(([key, item]) => [key, flatten(item, [...path, key], kinds)]));
  }
  return isJson(value, 0) ? value : refuse(path, `this ${(value as object).constructor.name} cannot be stored`);
}

function refuse(path: Path, cause: string): never {
  throw new OffpeakError('INVALID_DATA', path.length > 0 ? `field "${path.join('.')}": ${cause}` : cause);
}
