import * as z from 'zod';
import { OffpeakError } from '../../../db/offpeak-error.js';
import type { InboxRow } from '../../../db/queries/inbox.js';
import { parse, priority } from '../../model/arguments.js';
import { textOf } from '../../model/inbox.js';
import type { CheckedJobOptions } from '../../model/job-options.js';
import { MAX_TASK_DATA } from '../../model/size-limits.js';
import { messageOf, shorten } from '../../model/wording.js';

// From 1973 to 2286. A time in seconds is below that, and one that MySQL made of NOW(), 20270131180000, is above.
const IN_MILLISECONDS = 'expected milliseconds since 1970';
const columns = z.object({
  priority: priority.nullable(),
  run_ts: z.number(IN_MILLISECONDS).min(1e11, IN_MILLISECONDS).max(1e13, IN_MILLISECONDS).nullable(),
  job_key: z.string().min(1).max(1000).nullable(),
});

/** Throws the reason why the row can be no job. */
export function readRow(row: InboxRow): { item: unknown; options: CheckedJobOptions } {
  if ((row.task_type === null) === (row.topic === null)) refuse('Give either task_type or topic.');
  const { priority, run_ts, job_key } = parse(columns, row, 'The row is not valid');
  const options = {
    priority: priority ?? undefined,
    runAt: run_ts === null ? undefined : new Date(run_ts),
    key: job_key ?? undefined,
  };
  return { item: readData(row), options };
}

function readData({ data }: InboxRow): unknown {
  if (data === null) refuse('The data is NULL. It must be JSON.');
  if (data.length > MAX_TASK_DATA) {
    refuse(`The data is over the limit of ${MAX_TASK_DATA / 1024} KB. Store it elsewhere and pass a reference.`);
  }
  const json = textOf(data);
  let item: unknown;
  try {
    item = JSON.parse(json);
  } catch (error) {
    refuse(`The data is not JSON: ${messageOf(error)}`);
  }
  checkIntegers(json);
  return item;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A trigger writes a BIGINT as a number, and rounded it would be the id of another record. */
function checkIntegers(json: string): void {
  if (!/\d{16}/.test(json)) return;
  for (const [token] of json.matchAll(STRING_OR_NUMBER)) {
    if (/^-?\d{16,}$/.test(token) && String(Number(token)) !== token) {
      refuse(`The number ${shorten(token, 40)} in the data would be rounded. Write it as a string.`);
    }
  }
}

export function refuse(reason: string): never {
  throw new OffpeakError('INVALID_DATA', reason);
}
