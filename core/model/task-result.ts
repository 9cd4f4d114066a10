import { MAX_RESULT } from './size-limits.js';
import { encodeData } from './task-data.js';
import { describeError } from './thrown.js';

/** What is kept as `result` when `run` returns this. A string is the task's message instead. */
export type ResultOf<Returned> = Exclude<Awaited<Returned>, string | void>;

/** A result or an `Error` for each task of a batch, in order. Nothing at all means that each has succeeded. */
export type BatchResults<Returned> = readonly (Returned | Error)[] | void;

/** The task has had its effect, so a value that cannot be kept only earns it a message. This never throws. */
export function encodeResult(value: unknown): { resultJson?: string; message: string | null } {
  let cause = `it is larger than ${MAX_RESULT / 1024} KB`;
  try {
    const json = roomAfter(value, MAX_RESULT, new Set()) >= 0 && encodeData(value);
    if (json && json.length <= MAX_RESULT) return { resultJson: json, message: null };
  } catch (error) {
    cause = describeError(error).slice(0, 500);
  }
  return { message: `Its result was not kept: ${cause}.` };
}

/** Never less than the truth. It stops once there is no room, so a huge value is neither walked nor copied. */
function roomAfter(value: unknown, room: number, holders: Set<object>): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return room - value.length - 1;
  // Encoding refuses a value that holds itself.
  if (typeof value !== 'object' || value === null || holders.has(value)) return room - 1;
  holders.add(value);
  const isList = Array.isArray(value) || value instanceof Set || value instanceof Map;
  room--;
  for (const item of isList ? (value as Iterable<unknown>) : Object.values(value)) {
    if ((room = roomAfter(item, room, holders)) < 0) break;
  }
  holders.delete(value);
  return room;
}
