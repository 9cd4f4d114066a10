import * as z from 'zod';
import { type JobOptions, type Offpeak, OffpeakError } from '../../../core/index.js';
import { notAnAddress, parseAddress } from '../address.js';
import { listName } from '../list-name.js';
import type { ImportOptions, ImportResult } from './suppression-file.js';
import {
  deleteSuppression,
  insertSuppressions,
  readSuppressions,
  storedReason,
  type Suppression,
  takeOverSuppression,
} from './suppression-store.js';

interface Scope {
  /** Without it, all mail. */
  list?: string | null;
  transaction?: JobOptions['transaction'];
}

interface SuppressionFilter {
  address?: string;
  /** Only those of this list, or with null only those that stop all mail. */
  list?: string | null;
  /** For paging: the `id` of the last one of the page before. */
  after?: number;
  /** Default 1,000, at most 10,000. */
  limit?: number;
}

const address = z.string().transform((text, context) => {
  const mailbox = parseAddress(text);
  if (!mailbox) context.addIssue(notAnAddress(text));
  return mailbox?.address ?? z.NEVER;
});
const reason = z.string().transform(storedReason);
const scope = z.strictObject({ address, list: listName.nullable().default(null), transaction: z.any().optional() });
const addition = scope.extend({ reason: reason.nullable().default(null) });
const filter = z.strictObject({
  address: address.optional(),
  list: listName.nullish(),
  after: z.int().min(0).optional(),
  limit: z.int().min(1).max(10_000).default(1000),
});
const importOptions = z
  .strictObject({
    list: listName,
    reason,
    columns: z.record(z.string(), z.string()),
    fileName: z.string(),
    sheet: z.string(),
    encoding: z.string(),
  })
  .partial();

/** The addresses that get no mail, in whatever case they are written. All senders of an installation share them. */
export class Suppressions {
  readonly #offpeak: () => Offpeak;

  /** @internal */
  constructor(offpeak: () => Offpeak) {
    this.#offpeak = offpeak;
  }

  /** Returns false if it was there already. It then keeps its date, and takes the new reason if one is given. */
  async add(address: string, options: Scope & { reason?: string | null } = {}): Promise<boolean> {
    const offpeak = this.#offpeak();
    const suppression = { ...check(addition, { ...options, address }), createdAt: offpeak.now() };
    const sql = offpeak.sql(options.transaction);
    // Most libraries make MySQL count a row that was there already as a change.
    const match = { addresses: [suppression.address], list: suppression.list };
    const isKnown = options.transaction && (await readSuppressions(sql, match, 1)).length > 0;
    if (!isKnown && (await insertSuppressions(sql, [suppression])) > 0) return true;
    await takeOverSuppression(sql, suppression);
    return false;
  }

  /** Removes the one of that list, or the one that stops all mail. Returns false if there was none. */
  async remove(address: string, options: Scope = {}): Promise<boolean> {
    const checked = check(scope, { ...options, address });
    const sql = this.#offpeak().sql(options.transaction);
    return deleteSuppression(sql, { addresses: [checked.address], list: checked.list });
  }

  /** Newest first. */
  async list(options: SuppressionFilter = {}): Promise<Suppression[]> {
    const { address, list, after, limit } = check(filter, options);
    const addresses = address === undefined ? undefined : [address];
    return readSuppressions(this.#offpeak().sql(), { addresses, list, belowId: after }, limit);
  }

  /** Reads the path or bytes of a CSV or .xlsx file. Bad lines are skipped and reported, and repeating it is harmless. */
  async import(file: string | Uint8Array, options: ImportOptions = {}): Promise<ImportResult> {
    const checked = check(importOptions, options);
    const { importSuppressions } = await import('./suppression-file.js');
    return importSuppressions(this.#offpeak(), file, checked);
  }

  /** The pieces of a CSV file that `import` reads. */
  export(options: Pick<SuppressionFilter, 'list'> = {}): AsyncGenerator<Buffer> {
    const { list } = check(filter.pick({ list: true }), options);
    const sql = this.#offpeak().sql();
    return (async function* () {
      yield* (await import('./suppression-file.js')).exportSuppressions(sql, list);
    })();
  }
}

function check<Schema extends z.ZodType>(schema: Schema, given: unknown): z.output<Schema> {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const causes = result.error.issues.map(({ path, message }) => [...path, message].join(': '));
  throw new OffpeakError('INVALID_ARGUMENT', `The suppression is not valid: ${causes.join('; ')}.`);
}
