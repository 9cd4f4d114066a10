import { toJson } from '../../core/model/task-data.js';

/** Lines of text. Those that are false or undefined are left out. */
export type Text = string | false | undefined | readonly Text[];

// Control characters move the cursor or start an escape sequence, and the others reorder what is shown.
// eslint-disable-next-line no-control-regex
const UNSAFE = /[\0-\x08\v-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
const URL_PASSWORD = /(\b[a-z][a-z\d+]*:\/\/[^\s:/@]*:)\S+@/gi;

let json = false;
let nested = false;

export function useJson(wanted: boolean): void {
  json = wanted;
}

export function isJson(): boolean {
  return json;
}

/** Prints a command's result, once: `data` with `--json`, and otherwise `text`. */
export function print(data: unknown, text: Text): void {
  if (json && !nested) process.stdout.write(toJsonLines(data));
  else say(text);
}

/** Runs a command inside another. With `--json`, only the outer one prints. */
export async function asStep(work: () => Promise<void>): Promise<void> {
  nested = true;
  await work().finally(() => (nested = false));
}

/** Prints words for people, such as progress. With `--json` they are left out. */
export function say(text: Text): void {
  if (!json) process.stdout.write(toLines(text));
}

/** Prints to standard error, also with `--json`. */
export function warn(text: Text): void {
  process.stderr.write(toLines(text));
}

export function printError(code: string, cause: string): void {
  const message = cause.replace(URL_PASSWORD, '$1***@');
  process.stderr.write(json ? toJsonLines({ error: { code, message } }) : toLines(`offpeak: ${message}`));
}

/** Spells out what a terminal would obey. In JSON the same spelling means the character itself. */
export function inert(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

function toLines(text: Text): string {
  if (typeof text === 'string') return `${inert(text)}\n`;
  return text ? text.map(toLines).join('') : '';
}

function toJsonLines(data: unknown): string {
  return toLines(toJson(data, 2));
}
