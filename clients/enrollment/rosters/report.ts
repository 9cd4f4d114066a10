import type { Job, JobReport, Offpeak } from '../../../core/index.js';
import { writeCsv } from '../../spreadsheet/index.js';
import { FileReading } from '../reading/file-reading.js';
import { count, number, quote } from '../wording.js';
import { type FailedLine, failedLinesOfJob, summarizeJob } from './job-results.js';
import type { RosterOptions } from './roster-format.js';
import { type Headings, readRoster, type Roster } from './roster-store.js';
import type { LineProblem, RosterSummary } from './summary.js';

type FailedLines = Iterable<FailedLine> | AsyncIterable<FailedLine>;

const LISTED = 20;
/** Encoded, this stays under the 10 MB that many servers allow a message. */
export const MAX_CSV_BYTES = 5 * 1024 * 1024;

/** The line numbers, the original values and the reasons, as a roster that can be corrected and imported again. */
export function failedLinesCsv({ headers, delimiter }: Headings, failed: FailedLines): AsyncGenerator<Buffer> {
  // A file that is such a report already has the two columns.
  const own = headers[0] === 'line' && headers.at(-1) === 'reason' ? 1 : 0;
  const original = (cells: string[]): string[] => {
    const last = headers.length - 1;
    // Values beyond the header would push the reason out of its column.
    const fitted = [...cells.slice(0, last), cells.slice(last).join(delimiter || ' ')];
    return fitted.slice(own, headers.length - own);
  };
  async function* rows(): AsyncGenerator<(string | number)[]> {
    for await (const { line, cells, reason } of failed) yield [line, ...original(cells), reason];
  }
  return writeCsv(['line', ...original(headers), 'reason'], rows());
}

export async function reportJob(offpeak: Offpeak, { id }: Job): Promise<JobReport | undefined> {
  const roster = await readRoster(offpeak.sql(), id);
  if (!roster) return undefined;
  const summary = await summarizeJob(offpeak, id, roster.options);
  const report = await reportRoster(
    roster,
    summary,
    failedLinesOfJob(offpeak, id),
    `For all: offpeak enroll failures ${id}`,
  );
  return { ...report, listsFailures: true };
}

/** What the owner is told. `forAll` says how to get the failed lines that are too many to attach. */
export async function reportRoster(
  { name, options, layout }: Roster,
  { counts, problems, error }: RosterSummary,
  failed: FailedLines,
  forAll: string,
): Promise<Required<Pick<JobReport, 'text' | 'attachments'>>> {
  const { lines, enrolled, unchanged, dropped, skipped } = counts;
  const untried = lines - enrolled - unchanged - (dropped ?? 0) - skipped - counts.failed;
  const paragraphs = [
    `${name}, ${count(lines, 'line')}: ${number(enrolled)} enrolled, ${number(unchanged)} already enrolled, ` +
      (dropped === undefined ? '' : `${number(dropped)} dropped, `) +
      `${number(skipped)} skipped, ${number(counts.failed)} failed${untried > 0 ? `, ${number(untried)} not tried` : ''}.`,
    layout?.columns &&
      describeColumns(new FileReading('roster', { ...layout, file: name, columns: layout.columns }, options)),
    error && `The rest could not be read. ${error}`,
    list(
      'Failed',
      counts.failed,
      problems.filter(({ outcome }) => outcome === 'failed'),
    ),
    list(
      'Skipped',
      skipped,
      problems.filter(({ outcome }) => outcome === 'skipped'),
    ),
  ];
  const attachments = [];
  if (counts.failed > 0 && layout) {
    const { content, rows } = await attachable(layout, failed);
    const filename = `${name
      .replace(/\.\w{1,4}$/, '')
      .replace(/-failed$/, '')
      .slice(0, 100)}-failed.csv`;
    attachments.push({ filename, contentType: 'text/csv; charset=utf-8', content });
    const which = rows < counts.failed ? `the first ${number(rows)} failed lines` : 'the failed lines';
    paragraphs.push(
      `The attached ${filename} has ${which}. Correct them there and import that file${withOptions(options)}.`,
    );
    if (rows < counts.failed) paragraphs.push(forAll);
  }
  return { text: paragraphs.filter(Boolean).join('\n\n'), attachments };
}

async function attachable(layout: Headings, failed: FailedLines): Promise<{ content: Buffer; rows: number }> {
  let rows = 0;
  async function* first(): AsyncGenerator<FailedLine> {
    let bytes = 0;
    for await (const line of failed) {
      if ((bytes += sizeOf(line)) > MAX_CSV_BYTES) return;
      rows++;
      yield line;
    }
  }
  const chunks: Buffer[] = [];
  for await (const chunk of failedLinesCsv(layout, first())) chunks.push(chunk);
  return { content: Buffer.concat(chunks), rows };
}

export function sizeOf({ line, cells, reason }: FailedLine): number {
  return Buffer.byteLength([line, ...cells, reason].join('","'));
}

function list(heading: string, total: number, problems: LineProblem[]): string | undefined {
  if (total === 0) return undefined;
  const lines = problems.slice(0, LISTED).map(({ line, reason }) => `- Line ${line}: ${reason}`);
  if (total > LISTED) lines.push(`- and ${number(total - LISTED)} more`);
  return [`${heading}:`, ...lines].join('\n');
}

function describeColumns({ use: { columns, ignoredColumns } }: FileReading): string {
  const used = Object.entries(columns).map(([name, header]) => `${name} (${quote(header)})`);
  return `Columns: ${used.join(', ')}.${ignoredColumns.length > 0 ? ` Not used: ${ignoredColumns.map(quote).join(', ')}.` : ''}`;
}

function withOptions({ offering, campus, term, drops, columns = {}, ignore = [], readAs = {} }: RosterOptions): string {
  const choices = [
    offering && `offering ${offering}`,
    campus && `campus ${campus}`,
    term && `term ${term}`,
    drops && 'drops',
    ...Object.entries(columns).map(([name, header]) => `column ${name}=${header}`),
    ...ignore.map((header) => `ignore ${header}`),
    ...Object.entries(readAs).map(([value, word]) => `read-as ${value}=${word}`),
  ].filter(Boolean);
  return choices.length > 0 ? `, with the same options (${choices.join(', ')})` : '';
}
