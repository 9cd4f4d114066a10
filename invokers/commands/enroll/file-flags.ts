import type { Command } from 'commander';
import type { EnqueuedImport, FileOptions } from '../../../clients/enrollment/index.js';
import type { Source } from '../../../clients/spreadsheet/index.js';
import { number, oneLine } from '../../terminal/format.js';
import { pairs, repeated } from '../../terminal/option-values.js';
import type { Text } from '../../terminal/output.js';

export interface FileFlags {
  column?: Record<string, string>;
  ignore?: string[];
  readAs?: Record<string, string>;
  term?: string;
  sheet?: string;
  encoding?: string;
}

const LINES_SHOWN = 50;

/** Adds the file argument and the options that say how to read it. */
export function withFile(command: Command): Command {
  return command
    .argument('<file>', 'a CSV or .xlsx file, or - for standard input')
    .option('--column <field=HEADER>', 'the column that holds a field, as in student=Matric; may be repeated', pairs)
    .option('--ignore <header>', 'a column not to use; may be repeated', repeated)
    .option('--read-as <VALUE=word>', 'what a status, role or grade means, as in RX=dropped; may be repeated', pairs)
    .option('--term <name>', 'for lines that name no term; lines of other terms are skipped')
    .option('--sheet <name>', 'the sheet of a workbook')
    .option('--encoding <name>', "the file's code page, such as windows-1256");
}

export function fileOf(
  file: string,
  { column, ignore, readAs, term, sheet, encoding }: FileFlags,
): { source: Source; options: FileOptions } {
  const options = { columns: column, ignore, readAs, term, sheet, encoding };
  return file === '-'
    ? { source: process.stdin, options: { ...options, fileName: 'input' } }
    : { source: file, options };
}

export function describeColumns({
  columns,
  ignoredColumns = [],
}: Pick<EnqueuedImport, 'columns' | 'ignoredColumns'>): Text {
  if (!columns)
    return "The columns are not known until a cycle has unpacked the workbook. The job's report names them.";
  const names = Object.entries(columns).map(([name, header]) =>
    name === header ? name : `${name} ("${oneLine(header)}")`,
  );
  return [
    `Columns: ${names.join(', ')}`,
    ignoredColumns.length > 0 && `Not used: ${oneLine(ignoredColumns.join(', '))}`,
  ];
}

export function listLines(heading: string, total: number, lines: readonly { line: number; reason: string }[]): Text {
  return [
    total > 0 && `${heading}:`,
    lines.slice(0, LINES_SHOWN).map(({ line, reason }) => `  line ${line}: ${oneLine(reason)}`),
    total > LINES_SHOWN && `  and ${number(total - LINES_SHOWN)} more`,
  ];
}
