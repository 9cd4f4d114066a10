import type { Sql } from '../../db/connection/sql.js';
import { hasServerClock, serverTime } from '../../db/queries/server-time.js';
import { SECOND } from '../model/time.js';

const SYNC_EVERY_MS = 10 * SECOND;
const TRUSTED_ROUND_TRIP_MS = 50;

/** The database server's time, so that hosts with different clocks agree, or else the time that a test gives. */
export class Clock {
  #offset: number | undefined;
  #syncedAt = -Infinity;

  constructor(private readonly given?: () => Date) {}

  now(): number {
    return this.given ? this.given().getTime() : Date.now() + (this.#offset ?? 0);
  }

  async sync(sql: Sql): Promise<void> {
    const asked = Date.now();
    if (this.given || !hasServerClock(sql) || Math.abs(asked - this.#syncedAt) < SYNC_EVERY_MS) return;
    const server = await serverTime(sql);
    const answered = Date.now();
    const [least, most] = [server - answered, server - asked];
    const stillFits = this.#offset !== undefined && this.#offset >= least && this.#offset <= most;
    if (most - least < TRUSTED_ROUND_TRIP_MS || !stillFits) this.#offset = Math.round((least + most) / 2);
    this.#syncedAt = answered;
  }
}
