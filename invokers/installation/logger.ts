import type { Logger } from '../../core/runtime/announcer.js';
import { messageOf, SettingsError } from '../terminal/exit.js';
import { setting } from './settings.js';

const LEVELS = ['info', 'warn', 'error'];

/** Lines of JSON, if a setting asks for them. They stay off standard output, which holds the command's result. */
export async function openLogger(): Promise<Logger | undefined> {
  const file = setting('LOG_FILE');
  const level = setting('LOG_LEVEL')?.toLowerCase() ?? (file && 'info');
  if (!level) return undefined;
  if (!LEVELS.includes(level)) throw new SettingsError(`OFFPEAK_LOG_LEVEL must be one of ${LEVELS.join(', ')}.`);
  const { default: pino } = await import('pino');
  try {
    const destination = pino.destination({ dest: file ?? process.stderr.fd, sync: true, mkdir: true, mode: 0o600 });
    // A full disk must not cost a task its result.
    destination.on('error', () => undefined);
    return pino<never>({ level, timestamp: pino.stdTimeFunctions.isoTime }, destination);
  } catch (error) {
    throw new SettingsError(`Cannot write to OFFPEAK_LOG_FILE: ${messageOf(error)}`);
  }
}
