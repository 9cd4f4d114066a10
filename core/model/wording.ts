import { DAY, HOUR, MINUTE, SECOND } from './time.js';

export function plural(amount: number, noun: string): string {
  return `${amount.toLocaleString('en-US')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function describeDuration(ms: number): string {
  if (ms >= 2 * DAY) return plural(Math.floor(ms / DAY), 'day');
  if (ms >= 2 * HOUR) return plural(Math.floor(ms / HOUR), 'hour');
  if (ms >= 2 * MINUTE) return plural(Math.floor(ms / MINUTE), 'minute');
  return plural(Math.max(0, Math.floor(ms / SECOND)), 'second');
}

/** `1 task is` or `2 tasks are`. */
export function tasksAre(amount: number): string {
  return `${plural(amount, 'task')} ${amount === 1 ? 'is' : 'are'}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function shorten(text: string, max: number): string {
  return text.length > max ? `${text.slice(0, max - 1)}…` : text;
}
