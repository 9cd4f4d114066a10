import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../../db/connection/database.js';
import type { Sql } from '../../../db/connection/sql.js';
import { deleteSome, type Rows } from '../../../db/queries/removals.js';

/** A row may be a few bytes or a piece of a file, so batches start small and grow while they stay quick. */
const FIRST_BATCH = 50;
const MAX_BATCH = 5000;
const QUICK_MS = 50;

/** Short transactions, with room between them for everyone else. */
export class Batches {
  constructor(
    private readonly database: Database,
    readonly isOver: () => boolean,
  ) {}

  async run<Result>(work: (sql: Sql) => Promise<Result>): Promise<{ result: Result; tookMs: number }> {
    const began = performance.now();
    const result = await this.database.transaction(work, { idempotent: true });
    const tookMs = performance.now() - began;
    // SQLite has one writer, and those who wait for it only look now and then.
    await sleep(Math.min(tookMs, 1000));
    return { result, tookMs };
  }

  /** False if it had to stop before all the rows were gone. */
  async delete(rows: Rows): Promise<boolean> {
    for (let size = FIRST_BATCH; !this.isOver();) {
      const { result: deleted, tookMs } = await this.run((sql) => deleteSome(sql, rows, size));
      if (deleted < size) return true;
      size = tookMs < QUICK_MS ? Math.min(size * 2, MAX_BATCH) : Math.max(Math.floor(size / 2), FIRST_BATCH);
    }
    return false;
  }
}
