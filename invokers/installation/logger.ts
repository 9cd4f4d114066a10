import { appendFileSync, mkdirSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Logger } from '../../core/runtime/announcer.js';
import { messageOf, SettingsError } from '../terminal/exit.js';
import { setting } from './settings.js';

// These numbers and the fields of a line are pino's, so that its tools read the log.
const LEVELS = { info: 30, warn: 40, error: 50 };

type Level = keyof typeof LEVELS;

/** Lines of JSON, if a setting asks for them. They stay off standard output, which holds the command's result. */
export function openLogger(): Logger | undefined {
  const file = setting('LOG_FILE');
  const least = setting('LOG_LEVEL')?.toLowerCase() ?? (file && 'info');
  if (!least) return undefined;
  if (!Object.hasOwn(LEVELS, least)) {
    throw new SettingsError(`OFFPEAK_LOG_LEVEL must be one of ${Object.keys(LEVELS).join(', ')}.`);
  }
  const append = file ? appenderTo(resolve(file)) : (line: string) => console.error(line);
  const writerAt =
    (level: number): Logger[Level] =>
    (fields, msg) => {
      if (level < LEVELS[least as Level]) return;
      const line = { level, time: new Date(), pid: process.pid, hostname: hostname(), ...fields, msg };
      try {
        append(JSON.stringify(line));
      } catch {
        // A full disk must not cost a task its result.
      }
    };
  return { info: writerAt(LEVELS.info), warn: writerAt(LEVELS.warn), error: writerAt(LEVELS.error) };
}

/** Opens the file for each line, so that a worker follows when the log is rotated. */
function appenderTo(file: string): (line: string) => void {
  const append = (text: string): void => appendFileSync(file, text, { mode: 0o600 });
  try {
    mkdirSync(dirname(file), { recursive: true });
    append('');
  } catch (error) {
    throw new SettingsError(`Cannot write to OFFPEAK_LOG_FILE: ${messageOf(error)}`);
  }
  return (line) => append(`${line}\n`);
}
