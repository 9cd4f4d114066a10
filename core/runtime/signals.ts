import { freemem, loadavg } from 'node:os';
import type { SignalValues } from '../model/profile-entry.js';
import type { Logger } from './announcer.js';

/** Measures something that a profile entry can depend on, such as the number of active users. */
export type Signal = () => number | Promise<number>;
export type SignalReaders = Readonly<Record<string, Signal>>;

export interface SignalSource {
  readonly signals: SignalReaders;
  readonly logger?: Logger;
}

export const BUILT_IN_SIGNALS: SignalReaders = {
  load: () => loadavg()[0] ?? NaN,
  freeMemoryMb: () => freemem() / 2 ** 20,
};

const TIMEOUT_MS = 2000;

export async function readSignals(source: SignalSource, names: readonly string[]): Promise<SignalValues> {
  return new Map(await Promise.all(names.map(async (name) => [name, await readSignal(source, name)] as const)));
}

async function readSignal({ signals, logger }: SignalSource, name: string): Promise<number | undefined> {
  let timer: NodeJS.Timeout | undefined;
  try {
    const read = Object.hasOwn(signals, name) ? signals[name] : undefined;
    if (!read) throw new Error('this process has no such signal');
    const value = await new Promise<number>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no answer within ${TIMEOUT_MS} ms`)), TIMEOUT_MS);
      Promise.resolve(read()).then(resolve, reject);
    });
    if (!Number.isFinite(value)) throw new Error('it did not give a number');
    return value;
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    logger?.warn({ event: 'signal.failed', signal: name }, `Entries that need "${name}" do not match: ${cause}.`);
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}
