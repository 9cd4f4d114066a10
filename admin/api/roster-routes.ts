import * as z from 'zod';
import { owners } from '../../clients/enrollment/enrollment.js';
import type { Enrollment, RosterOptions } from '../../clients/enrollment/index.js';
import { MAX_FILE_BYTES } from '../../clients/spreadsheet/index.js';
import type { Offpeak } from '../../core/index.js';
import { HttpError } from '../http/http-error.js';
import { withUpload } from '../http/read-body.js';
import { route } from './route.js';
import { time, whole } from './shapes/fields.js';
import { enqueuedJob } from './shapes/job.js';
import { columnUse, rosterPreview, rosterQuery } from './shapes/roster.js';

const SAMPLES = 5;

export function findEnrollment({ queues }: Offpeak): Enrollment | undefined {
  return queues.map((queue) => owners.get(queue)).find(Boolean);
}

function enrollmentOf(offpeak: Offpeak): Enrollment {
  const enrollment = findEnrollment(offpeak);
  if (enrollment) return enrollment;
  throw new HttpError(
    'NOT_FOUND',
    'This server has no enrollment client. Run "offpeak enroll load students FILE" and start it again, or pass enrollment.queues to connect.',
  );
}

function toOptions({
  fileName,
  offering,
  campus,
  term,
  drops,
  ignore,
  readAs,
  sheet,
  encoding,
  ...headers
}: z.output<typeof rosterQuery>): RosterOptions {
  const columns = Object.entries(headers).map(([name, header]) => [name.replace('column.', ''), header] as const);
  const meanings = readAs?.split(',').map((pair) => pair.split('=').map((part) => part.trim()) as [string, string]);
  return {
    fileName,
    offering,
    campus,
    term,
    drops,
    sheet,
    encoding,
    columns: Object.fromEntries(columns),
    ignore: ignore?.split(','),
    readAs: meanings && Object.fromEntries(meanings),
  };
}

async function readSamples(path: string, options: RosterOptions): Promise<z.output<typeof rosterPreview>['samples']> {
  const { openRoster } = await import('../../clients/enrollment/rosters/roster-format.js');
  const { rows, reading } = await openRoster(path, options);
  const samples = [];
  for await (const row of rows()) {
    if (samples.push({ line: row.line, values: reading.read(row).values }) === SAMPLES) break;
  }
  return samples;
}

const previewRoster = route({
  id: 'previewRoster',
  method: 'post',
  path: '/api/rosters/preview',
  summary: 'Show how a CSV or .xlsx roster is read and what it would do, without changing anything',
  query: rosterQuery.extend({ maxLines: whole.min(1).max(100_000).default(2000) }),
  upload: true,
  maxBytes: MAX_FILE_BYTES,
  result: rosterPreview,
  async handle({ offpeak, request, query: { maxLines, ...query } }) {
    const [enrollment, options] = [enrollmentOf(offpeak), toOptions(query)];
    return withUpload(request, MAX_FILE_BYTES, async (path) => ({
      ...(await enrollment.preview(path, { ...options, maxLines })),
      samples: await readSamples(path, options),
    }));
  },
});

const importRoster = route({
  id: 'importRoster',
  method: 'post',
  path: '/api/rosters',
  summary: 'Enqueue the import of a CSV or .xlsx roster',
  query: rosterQuery.extend({
    title: z.string().optional(),
    notify: z.string().optional().describe('Addresses, with commas between.'),
    priority: z.coerce.number<string>().int().optional(),
    deadline: time.optional(),
  }),
  upload: true,
  maxBytes: MAX_FILE_BYTES,
  createsJob: true,
  result: enqueuedJob.extend({
    stored: z.boolean().describe('The file is large, so its lines are queued block by block.'),
    skipped: z.int(),
    ...columnUse.partial().shape,
  }),
  async handle({ offpeak, request, key, query: { title, notify, priority, deadline, ...query } }) {
    const enrollment = enrollmentOf(offpeak);
    const options = { ...toOptions(query), title, notify: notify?.split(','), priority, deadline, key };
    return withUpload(request, MAX_FILE_BYTES, (path) => enrollment.import(path, options));
  },
});

export const ROSTER_ROUTES = [previewRoster, importRoster];
