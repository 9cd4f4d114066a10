import type { OffpeakEvents } from '../model/events.js';

/** The shape of a pino logger. */
export type Logger = Record<'info' | 'warn' | 'error', (fields: object, message: string) => void>;

type Listener = (event: never) => unknown;

/** Tells this process's listeners what has happened. */
export class Announcer {
  readonly #listeners = new Map<keyof OffpeakEvents, Set<Listener>>();

  constructor(private readonly logger?: Logger) {}

  /** Returns a function that removes the listener. */
  on(type: keyof OffpeakEvents, listener: Listener): () => void {
    const listeners = this.#listeners.get(type) ?? new Set();
    this.#listeners.set(type, listeners.add(listener));
    return () => void listeners.delete(listener);
  }

  isHeard(type: keyof OffpeakEvents): boolean {
    return Boolean(this.#listeners.get(type)?.size);
  }

  /** A listener that throws must not cost a task its result. */
  emit<Type extends keyof OffpeakEvents>(type: Type, event: OffpeakEvents[Type]): void {
    for (const listener of this.#listeners.get(type) ?? []) {
      new Promise((resolve) => resolve(listener(event as never))).catch((error: unknown) => {
        const message = `A listener for ${type} threw: ${String(error)}`;
        if (this.logger) this.logger.error({ event: 'listener.failed' }, message);
        else process.emitWarning(message);
      });
    }
  }
}
