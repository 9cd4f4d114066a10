import type { Sql } from '../../db/connection/sql.js';
import { insertEvents } from '../../db/queries/events.js';
import type { OffpeakEvents } from '../model/events.js';
import type { TimeZone } from '../rules/profiles/time-zone.js';
import type { Announcer } from './announcer.js';
import type { Clock } from './clock.js';
import type { SignalSource } from './signals.js';

interface ChangeContext extends SignalSource {
  readonly clock: Clock;
  readonly zone: TimeZone;
  readonly announcer: Announcer;
}

interface LogLine {
  type: string;
  message: string;
  taskType?: string;
  jobId?: number;
  by?: string;
  level?: 'info' | 'warn';
  /** For the logger alone. */
  stack?: string;
}

/** One transaction, with what is to be said about it: lines for the event log, and events for after the commit. */
export class Change {
  readonly #lines: LogLine[] = [];
  readonly #announcements: (() => void)[] = [];
  readonly #extras: ((outside: Sql) => Promise<unknown>)[] = [];
  readonly #read = new Map<string, Promise<unknown>>();

  constructor(
    readonly context: ChangeContext,
    readonly sql: Sql,
  ) {}

  get now(): number {
    return this.context.clock.now();
  }

  /** Reads a setting once for the whole transaction. */
  once<Value>(key: string, read: () => Promise<Value>): Promise<Value> {
    if (!this.#read.has(key)) this.#read.set(key, read());
    return this.#read.get(key) as Promise<Value>;
  }

  log(line: LogLine): void {
    this.#lines.push(line);
  }

  isHeard(type: keyof OffpeakEvents): boolean {
    return this.context.announcer.isHeard(type);
  }

  announce<Type extends keyof OffpeakEvents>(type: Type, event: OffpeakEvents[Type]): void {
    this.#announcements.push(() => this.context.announcer.emit(type, event));
  }

  /** For a write that is welcome but not needed: if it fails, nobody hears of it. */
  afterCommit(work: (outside: Sql) => Promise<unknown>): void {
    this.#extras.push(work);
  }

  async writeLog(): Promise<void> {
    const rows = this.#lines.map(({ type, message, taskType = null, jobId = null, by = null }) => ({
      created_ts: this.now,
      type,
      task_type: taskType,
      job_id: jobId,
      actor: by,
      message,
    }));
    await insertEvents(this.sql, rows);
  }

  /** For a library that does not tell of its commit. Listeners hear nothing, since it may yet roll back. */
  handedOver(outside: Sql): Promise<void> {
    this.#announcements.length = 0;
    return this.committed(outside);
  }

  async committed(outside: Sql): Promise<void> {
    for (const { message, level = 'info', type, ...fields } of this.#lines) {
      this.context.logger?.[level]({ event: type, ...fields }, message);
    }
    for (const announce of this.#announcements) announce();
    for (const work of this.#extras) await work(outside).catch(() => undefined);
  }
}
