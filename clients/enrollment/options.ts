import * as z from 'zod';
import { OffpeakError } from '../../core/index.js';
import type { Source } from '../spreadsheet/index.js';

/** What a `string` column holds. */
export const MAX_ID_LENGTH = 191;

export const id = z.string().trim().min(1).max(MAX_ID_LENGTH);

export interface FileOptions {
  /** What messages call the file. */
  fileName?: string;
  /** The headers to use when the file's own are not recognised, as in `{ student: 'Matric No' }`. */
  columns?: Record<string, string>;
  /** The headers of columns that are not to be used, whatever they seem to say. */
  ignore?: readonly string[];
  /** What the file's own statuses, roles and grades mean, as in `{ RX: 'dropped', 19: 'student' }`. */
  readAs?: Record<string, string>;
  /** For sections and rosters: the term of lines that name none. Lines of other terms are skipped. */
  term?: string;
  /** The sheet of a workbook, when several have the columns. */
  sheet?: string;
  /** The code page of a text file that is not in UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
}

export const fileOptions = z
  .strictObject({
    fileName: z.string().min(1).max(500),
    columns: z.record(z.string(), z.string()),
    ignore: z.array(z.string()).readonly(),
    readAs: z.record(z.string(), z.string()),
    term: id,
    sheet: z.string(),
    encoding: z.string(),
  })
  .partial();

export function check<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const causes = result.error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
  throw new OffpeakError('INVALID_ARGUMENT', `Cannot ${what}: ${causes.join('; ')}.`);
}

export function checkSource(source: Source): void {
  if (typeof source === 'string' || source instanceof Uint8Array || Symbol.asyncIterator in Object(source)) return;
  throw new OffpeakError('INVALID_ARGUMENT', 'Give the file as a path, as its bytes or as a stream of them.');
}

/** One address or several, as a list. */
export const addresses = z.preprocess(
  (value) => (typeof value === 'string' ? [value] : value),
  z
    .array(
      z
        .string()
        .trim()
        .regex(/^[^\s@<>,;"]+@([^\s@<>,;"]+\.[^\s@<>,;".]+|localhost)$/, 'expected one email address'),
    )
    .max(100),
);
