import * as z from 'zod';
import type { Sql } from '../../db/connection/sql.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { deleteRows, findRefused, offerAgain, readRefused } from '../../db/queries/inbox.js';
import { parse } from '../model/arguments.js';
import { textOf, type RefusedRow } from '../model/inbox.js';
import { MAX_MESSAGE } from '../model/size-limits.js';
import { parseBy } from '../model/steering.js';
import { plural } from '../model/wording.js';
import type { Runtime } from '../runtime/runtime.js';

const page = z.strictObject({ before: z.int().optional(), limit: z.int().min(1).max(1000).default(50) });
const choice = z.union([z.literal('all'), z.array(z.int()).max(1000)], 'expected up to 1,000 ids, or "all"');

/** The rows of `offpeak_inbox` that could not become jobs. They are kept until someone retries or removes them. */
export class Inbox {
  readonly #runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime) {
    this.#runtime = runtime;
  }

  /** Newest first. `before` is the id of the last row of the page before. */
  async refused(filter: { before?: number; limit?: number } = {}): Promise<RefusedRow[]> {
    const { before, limit } = parse(page, filter, 'The filter is not valid');
    return (await readRefused(this.#runtime.database.sql, before, limit, MAX_MESSAGE)).map((row) => ({
      id: row.id,
      taskType: row.task_type === null ? null : textOf(row.task_type),
      topic: row.topic === null ? null : textOf(row.topic),
      data: row.data === null ? null : textOf(row.data),
      reason: row.reason ?? '',
      refusedAt: new Date(row.refused_ts),
    }));
  }

  /** Lets refused rows wait again, once they or the code are mended. Returns how many. */
  retry(ids: readonly number[] | 'all', options: { by?: string } = {}): Promise<number> {
    return this.#edit('retried', ids, options, offerAgain);
  }

  /** Returns how many were removed. */
  remove(ids: readonly number[] | 'all', options: { by?: string } = {}): Promise<number> {
    return this.#edit('removed', ids, options, deleteRows);
  }

  async #edit(
    done: string,
    given: unknown,
    options: { by?: string },
    edit: (sql: Sql, ids: number[]) => Promise<number>,
  ): Promise<number> {
    const chosen = parse(choice, given, 'The rows are not valid');
    const ids = chosen === 'all' ? undefined : chosen;
    const by = parseBy(options);
    return this.#runtime.change(async (change) => {
      const found = await findRefused(change.sql, { ids });
      const missing = ids?.find((id) => !found.includes(id));
      if (missing !== undefined) throw new OffpeakError('NOT_FOUND', `The inbox has no refused row ${missing}.`);
      const count = await edit(change.sql, found);
      if (count > 0) change.log({ type: `inbox.${done}`, by, message: `${plural(count, 'refused row')} ${done}.` });
      return count;
    });
  }
}
