import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { writeCsv } from '../../../clients/spreadsheet/index.js';
import { plural } from '../../../core/model/wording.js';
import { withEnrollment } from '../../installation/installation.js';
import { oneLine } from '../../terminal/format.js';
import { integer } from '../../terminal/option-values.js';
import { inert, isJson, print } from '../../terminal/output.js';
import { describeCounts, describeProblems } from './import.js';

type Enrollments = AsyncIterable<{ student: string; section: string }>;

const CHUNK_LENGTH = 32 * 1024;

export function registerListings(enroll: Command): void {
  enroll
    .command('list')
    .description('list who is in which section')
    .option('--offering <id>', 'only the sections of this offering')
    .option('--csv', 'print a CSV file')
    .action(({ offering, csv }: { offering?: string; csv?: boolean }) =>
      withEnrollment(({ enrollment }) => {
        const enrollments = enrollment.list({ offering });
        if (isJson()) return send(inChunks(asJson(enrollments)));
        return send(csv ? writeCsv(['student', 'section'], asCells(enrollments)) : inChunks(asText(enrollments)));
      }),
    );

  enroll
    .command('failures')
    .description('show what has become of the lines of an import or a copy')
    .argument('<job>', "the job's id", integer)
    .option('--csv', 'print the failed lines as a CSV file to correct and import again')
    .action((id: number, { csv }: { csv?: boolean }) =>
      withEnrollment(async ({ enrollment }) => {
        if (csv && !isJson()) return send(enrollment.failedLines(id));
        const summary = await enrollment.summary(id);
        print(summary, [
          `${plural(summary.counts.lines, 'line')}: ${describeCounts(summary)}.`,
          describeProblems(summary),
        ]);
      }),
    );
}

/** Streams to standard output, since a million lines must not be held in memory. */
async function send(pieces: AsyncIterable<string | Uint8Array>): Promise<void> {
  async function* shown(): AsyncGenerator<string | Uint8Array> {
    for await (const piece of pieces) yield process.stdout.isTTY ? inert(Buffer.from(piece).toString()) : piece;
  }
  await pipeline(shown, process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code !== 'EPIPE') throw error;
  });
}

async function* inChunks(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let chunk = '';
  for await (const line of lines) {
    if ((chunk += line).length < CHUNK_LENGTH) continue;
    yield inert(chunk);
    chunk = '';
  }
  yield inert(chunk);
}

async function* asJson(enrollments: Enrollments): AsyncGenerator<string> {
  let before = '[';
  for await (const enrolled of enrollments) {
    yield `${before}\n  ${JSON.stringify(enrolled)}`;
    before = ',';
  }
  yield before === '[' ? '[]\n' : '\n]\n';
}

async function* asText(enrollments: Enrollments): AsyncGenerator<string> {
  let anyone = false;
  for await (const { student, section } of enrollments) {
    anyone = true;
    yield `${oneLine(student)}\t${oneLine(section)}\n`;
  }
  if (!anyone) yield 'Nobody is enrolled.\n';
}

async function* asCells(enrollments: Enrollments): AsyncGenerator<string[]> {
  for await (const { student, section } of enrollments) yield [student, section];
}
