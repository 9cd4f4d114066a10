// A task can throw anything, and reading it can throw in turn. Nothing here does.
import { types } from 'node:util';
import { MAX_STACK } from './size-limits.js';
import { toJson } from './task-data.js';
import { shorten } from './wording.js';

const CANNOT_SHOW = 'The task threw something that cannot be shown.';
const CAUSED_BY = 'Caused by: ';
const MAX_ERRORS = 8;
const MAX_HEADING = 500;
const URL_PASSWORD = /(:\/\/[^\s:/@]*:)[^\s/]+@/g;
/** The frames below a task's own code are the same for every task. */
const OUR_FRAME = /[\\/]core[\\/]cycle[\\/]|node:internal[\\/]process/;

export function describeError(thrown: unknown): string {
  try {
    if (isError(thrown)) return String(thrown.message || thrown.name);
    return typeof thrown === 'object' ? (toJson(thrown) ?? CANNOT_SHOW) : String(thrown);
  } catch {
    return CANNOT_SHOW;
  }
}

/**
 * The stack of an error, followed by those of its causes. Undefined for any other value. Of an error's other fields only
 * `code` is kept: they often hold a request with its credentials, or a statement with its values.
 */
export function stackOf(thrown: unknown): string | undefined {
  try {
    if (!isError(thrown)) return undefined;
    const chain = chainOf(thrown);
    // The last cause says most, so a long chain loses its middle.
    const left = Math.max(0, chain.length - MAX_ERRORS);
    chain.splice(MAX_ERRORS - 1, left);
    const gap = left > 0 ? [`… and ${left} more`] : [];
    const room = Math.floor(MAX_STACK / (chain.length + gap.length)) - 1;
    const parts = chain.map((error, at) => shorten(`${at > 0 ? CAUSED_BY : ''}${sectionOf(error)}`, room));
    return parts.toSpliced(-1, 0, ...gap).join('\n');
  } catch {
    return undefined;
  }
}

/** The first line of the last cause in a text from `stackOf`. */
export function rootCauseOf(stack: string): string | undefined {
  const line = stack.split('\n').findLast((text) => text.startsWith(CAUSED_BY));
  return line?.slice(CAUSED_BY.length);
}

/** An error from another realm, such as a `vm` context, is no instance of ours. */
function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function chainOf(error: Error): unknown[] {
  // A set takes in what is added while it is walked, and ends a circle.
  const chain = new Set<unknown>([error]);
  for (const link of chain) {
    if (!isError(link) || chain.size > 1000) continue;
    const gathered: unknown[] = link instanceof AggregateError ? link.errors.slice(0, MAX_ERRORS) : [];
    for (const cause of [...gathered, link.cause]) if (cause !== undefined && cause !== null) chain.add(cause);
  }
  return [...chain];
}

/** The heading is made anew, since some libraries give an error the stack of another, with no message. */
function sectionOf(error: unknown): string {
  if (!isError(error)) {
    const { message } = Object(error) as { message?: unknown };
    return headingOf(typeof error === 'object' ? String(message ?? 'an object that is not an Error') : String(error));
  }
  const { name, message, stack, code } = error as Error & { code?: unknown };
  const isNews = (typeof code === 'string' || typeof code === 'number') && !String(message).includes(String(code));
  const frames = String(stack)
    .replace(message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line));
  frames.length = frames.findLastIndex((frame) => !OUR_FRAME.test(frame)) + 1;
  return [headingOf(`${name}${isNews ? ` [${code}]` : ''}${message ? `: ${message}` : ''}`), ...frames].join('\n');
}

function headingOf(text: string): string {
  return shorten(text.slice(0, MAX_STACK).replace(URL_PASSWORD, '$1***@'), MAX_HEADING);
}
