import type { EnqueuedJob, Offpeak } from '../../core/index.js';
import { plural } from '../../core/model/wording.js';
import { messageOf } from './exit.js';
import { describeForecast } from './forecast-text.js';
import { oneLine } from './format.js';
import { print, warn, type Text } from './output.js';

/** A cycle loads the enrollment client only once it has been used, so its first job finds no process with its code. */
const FIRST_USE = /^No running process has code for "(enrollment|enrollment-file|student-list)"/;
const NOT_YET =
  'There is no forecast until a cycle has run. Cron\'s scripts and "offpeak work" take the job up by themselves.';

/** Prints a job that was just enqueued, the command's own `details`, and the forecast. */
export async function printEnqueued(offpeak: Offpeak, job: EnqueuedJob, details?: Text): Promise<void> {
  // The job is stored. Failing now would make its owner enqueue it a second time.
  const forecast = await offpeak.jobs.forecast(job.id).catch((error: unknown) => {
    warn(`There is no forecast: ${messageOf(error)}`);
    return null;
  });
  const name = `job ${job.id}, "${oneLine(job.title)}"`;
  print({ ...job, forecast }, [
    job.duplicate
      ? `Nothing was enqueued: this key belongs to ${name} (${job.state}).`
      : `Enqueued ${name}, with ${plural(job.counts.total, 'task')}.`,
    details,
    forecast !== null &&
      !job.endedAt &&
      (FIRST_USE.test(forecast.reason ?? '') ? NOT_YET : describeForecast(forecast, offpeak)),
    `Follow it with: offpeak jobs show ${job.id}`,
  ]);
}
