import * as z from 'zod';
import { type Offpeak, OffpeakError } from '../../../core/index.js';
import { type HeldFile, holdFile, openSpreadsheet, type Row, type Source } from '../../spreadsheet/index.js';
import { check, checkSource, type FileOptions, fileOptions } from '../options.js';
import { FileReading, readerOptions } from '../reading/file-reading.js';
import { count } from '../wording.js';
import { FormerKeys } from './former-keys.js';
import type { DateOrder } from './logon-time.js';
import { SectionKeys } from './section-keys.js';
import { readRoles } from './student-roles.js';
import { type LoadKind, type LoadLine, type LoadResult, TableLoader, TABLES } from './table-loader.js';

export interface LoadOptions extends FileOptions {
  /** How to read a `last_logon` such as 03/04/2026. */
  dateOrder?: DateOrder;
  /** For students: the export's file of roles. Default: a roles.csv beside a users.csv that needs one. */
  roles?: Source;
  /** For students: everyone in a users.csv that has no roles is a student. */
  allStudents?: boolean;
  /** For completions: the lowest number that passes. */
  passMark?: number;
}

const loadKind = z.enum(Object.keys(TABLES) as LoadKind[]);
const loadOptions = fileOptions.extend({
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  roles: z.custom<Source>().optional(),
  allStudents: z.boolean().optional(),
  passMark: z.number().optional(),
});
const ONLY_FOR = { roles: 'students', allStudents: 'students', term: 'sections', passMark: 'completions' } as const;

const LINES_PER_TRANSACTION = 500;

/** Adds a file's lines to the SQL registrar. It reads the file twice, so that one which is refused changes nothing. */
export async function loadFile(
  offpeak: Offpeak,
  kind: LoadKind,
  source: Source,
  given: LoadOptions,
): Promise<LoadResult> {
  check(loadKind, kind, 'load the file');
  const options = check(loadOptions, given, 'load the file');
  for (const [name, only] of Object.entries(ONLY_FOR)) {
    if (kind === only || options[name as keyof LoadOptions] === undefined) continue;
    throw new OffpeakError('INVALID_ARGUMENT', `Cannot load the file: ${name} is an option for ${only}, not ${kind}.`);
  }
  if (options.roles !== undefined) checkSource(options.roles);

  let file: HeldFile | undefined;
  let loader: TableLoader | undefined;
  let reached = 0;
  try {
    file = await holdFile(source, options.fileName);
    const { reading, hasRoles, steps } = await survey(offpeak, kind, file, source, { ...options, fileName: file.name });
    loader = new TableLoader(offpeak, kind, reading, { ...options, hasRoles });
    for await (const lines of steps) {
      await loader.write(lines);
      reached = lines.at(-1)?.line ?? reached;
    }
    return loader.result;
  } catch (error) {
    const loaded = loader?.result.loaded ?? 0;
    const kept = `Up to line ${reached}, ${count(loaded, kind.slice(0, -1))} had been loaded. Load the file again to go on.`;
    if (error instanceof Error) error.message += ` ${loaded > 0 ? kept : 'Nothing was loaded.'}`;
    throw error;
  } finally {
    file?.close();
  }
}

/** Goes through the whole file and writes nothing. `steps` then gives its lines, with their keys. */
async function survey(
  offpeak: Offpeak,
  kind: LoadKind,
  file: HeldFile,
  source: Source,
  options: LoadOptions,
): Promise<{ reading: FileReading; hasRoles: boolean; steps: AsyncIterable<LoadLine[]> }> {
  const opened = await openSpreadsheet(file.read(), readerOptions(kind, options));
  try {
    const reading = new FileReading(kind, opened.layout, options, offpeak).check();
    const roles = kind === 'students' ? await readRoles(reading, source, options) : undefined;
    const read = (row: Row): LoadLine => {
      const { values, verdict } = reading.read(row);
      values.term ??= options.term;
      if (verdict || !roles || roles.students.has(values.student ?? '')) return { line: row.line, values, verdict };
      return { line: row.line, values, verdict: { meaning: 'skip', reason: `not a student in ${roles.file}.` } };
    };

    const formerKeys = new FormerKeys(reading);
    const sectionKeys = kind === 'sections' ? new SectionKeys(reading) : undefined;
    for await (const row of opened.rows()) {
      formerKeys.survey(row);
      sectionKeys?.survey(read(row).values);
    }
    await formerKeys.check(offpeak.sql());

    const keyed = async (lines: LoadLine[]): Promise<LoadLine[]> => {
      await sectionKeys?.assign(
        offpeak.sql(),
        lines.flatMap(({ values, verdict }) => (verdict ? [] : [values])),
        lines.flatMap(({ values, verdict }) => (verdict ? [values] : [])),
      );
      return lines;
    };
    async function* steps(): AsyncGenerator<LoadLine[]> {
      const lines: LoadLine[] = [];
      for await (const row of (await openSpreadsheet(file.read(), readerOptions(kind, options))).rows()) {
        if (lines.push(read(row)) === LINES_PER_TRANSACTION) yield keyed(lines.splice(0));
      }
      yield keyed(lines);
    }
    return { reading, hasRoles: roles !== undefined || options.allStudents === true, steps: steps() };
  } finally {
    await opened.close();
  }
}
