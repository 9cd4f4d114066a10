import { OffpeakError } from '../../db/offpeak-error.js';
import { keepCompiledCode } from './compile-cache.js';
import { printError } from './output.js';
import { keepHeapSmall } from './small-heap.js';

/** The command was called wrongly. */
export class UsageError extends OffpeakError {
  constructor(message: string) {
    super('INVALID_ARGUMENT', message);
  }
}

/** The call was right, and the installation's settings are not. */
export class SettingsError extends OffpeakError {
  constructor(message: string) {
    super('INVALID_ARGUMENT', message);
  }
}

/** Runs an entry point, and ends the process: with 0, 1 for a failure, or 2 for a wrong call. */
export async function runToExit(main: () => Promise<void>): Promise<never> {
  keepHeapSmall();
  keepCompiledCode();
  // A reader such as `head` may leave early. That must not cut short a cycle.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  process.on('uncaughtException', (error) => {
    report(error);
    process.exit();
  });
  await main().catch(report);
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  // The application's config may have opened pools and timers of its own, and cron's processes must not pile up.
  process.exit();
}

/** For steps that failed while the others went on. */
export function reportFailures(failures: readonly { step: string; message: string }[]): void {
  for (const { step, message } of failures) report(new Error(`${step}: ${message}`));
}

/** Says what went wrong, and sets the status with which the process will end. */
export function report(error: unknown): void {
  const code = error instanceof OffpeakError ? error.code : 'UNEXPECTED';
  printError(code, messageOf(error));
  process.exitCode = code === 'INVALID_ARGUMENT' && !(error instanceof SettingsError) ? 2 : 1;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('\n');
  return error instanceof Error ? error.message : String(error);
}
