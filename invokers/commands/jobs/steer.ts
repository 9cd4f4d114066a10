import type { Command } from 'commander';
import type { Job, Offpeak } from '../../../core/index.js';
import { plural } from '../../../core/model/wording.js';
import { withInstallation } from '../../installation/installation.js';
import { operator } from '../../installation/settings.js';
import { report, UsageError } from '../../terminal/exit.js';
import { describeForecast } from '../../terminal/forecast-text.js';
import { moment, type Moment } from '../../terminal/moment.js';
import { integer, list, listOf, orNone, type OrNone } from '../../terminal/option-values.js';
import { print, type Text } from '../../terminal/output.js';
import { describePause, pauseOptionsOf, withPauseFlags, type PauseFlags } from '../../terminal/pause-options.js';

const RETRYABLE = ['failed', 'uncertain', 'cancelled'] as const;

interface RetryFlags {
  state?: (typeof RETRYABLE)[number][];
  task?: number[];
}

interface SetFlags {
  priority?: number;
  deadline?: OrNone<Moment>;
  runAt?: OrNone<Moment>;
}

type Steered = [data: object, text: Text];

export function registerSteering(jobs: Command): void {
  const command = (name: string, description: string): Command =>
    jobs
      .command(name)
      .description(description)
      .argument('<id...>', 'the job, or several', (text, ids: number[] = []) => [...ids, integer(text)]);

  withPauseFlags(command('pause', 'start no more of its tasks')).action((ids: number[], flags: PauseFlags) =>
    steerEach(ids, async (offpeak, id) => {
      const job = await offpeak.jobs.pause(id, pauseOptionsOf(flags, offpeak));
      return [job, `Job ${id} is ${describePause(job.pausedUntil, offpeak.timeZone)}. Running tasks finish.`];
    }),
  );

  command('resume', 'end a pause').action((ids: number[]) =>
    steerEach(ids, async (offpeak, id) => {
      const job = await offpeak.jobs.resume(id, { by: operator() });
      return withForecast(offpeak, job, `Job ${id} is ${job.state}.`);
    }),
  );

  command('cancel', 'cancel its waiting tasks, and signal the running ones').action((ids: number[]) =>
    steerEach(ids, async (offpeak, id) => {
      const job = await offpeak.jobs.cancel(id, { by: operator() });
      const { cancelled, running } = job.counts;
      const ending = running > 0 && `It ends when its ${plural(running, 'running task')} stop.`;
      return [job, [`Job ${id} is cancelled: ${plural(cancelled, 'task')} will not run.`, ending]];
    }),
  );

  command('set', 'change its priority, deadline or start')
    .option('--priority <n>', 'higher goes first', integer)
    .option('--deadline <time>', 'such as 3d or "2027-01-31 17:00", or none', orNone(moment))
    .option('--run-at <time>', 'start no earlier than this, or none', orNone(moment))
    .action((ids: number[], { priority, deadline, runAt }: SetFlags) => {
      if (priority === undefined && !deadline && !runAt)
        throw new UsageError('Give --priority, --deadline or --run-at.');
      return steerEach(ids, async (offpeak, id) => {
        const timeOf = (time?: OrNone<Moment>): Date | null | undefined => (time === 'none' ? null : time?.(offpeak));
        const changes = { priority, deadline: timeOf(deadline), runAt: timeOf(runAt) };
        const job = await offpeak.jobs.update(id, changes, { by: operator() });
        return withForecast(offpeak, job, `Job ${id} is changed.`);
      });
    });

  command('retry', 'run its failed tasks again')
    .option('--state <states>', `which tasks: ${RETRYABLE.join(', ')} (default: failed)`, listOf(RETRYABLE))
    .option('--task <ids>', 'only the tasks with these ids', (text, ids: number[] = []) => [
      ...ids,
      ...list(text).map(integer),
    ])
    .action((ids: number[], { state: states = ['failed'], task: taskIds }: RetryFlags) =>
      steerEach(ids, async (offpeak, id) => {
        const job = await offpeak.jobs.retry(id, { states, taskIds, by: operator() });
        const { uncertain } = job.counts;
        const left =
          uncertain > 0 && !states.includes('uncertain')
            ? ` That leaves ${plural(uncertain, 'uncertain task')}, which may have had an effect already. ` +
              `To run those too: offpeak jobs retry ${id} --state uncertain`
            : '';
        return withForecast(offpeak, job, `${plural(job.retried, 'task')} of job ${id} will run again.${left}`);
      }),
    );
}

/** A mistyped id changes no job, but one that refuses holds no other back. Several ids give an array as JSON. */
function steerEach(ids: number[], steer: (offpeak: Offpeak, id: number) => Promise<Steered>): Promise<void> {
  return withInstallation(async ({ offpeak }) => {
    if (ids.length === 1) return print(...(await steer(offpeak, ids[0] as number)));
    for (const id of ids) await offpeak.jobs.get(id);
    const steered: Steered[] = [];
    for (const id of new Set(ids)) await steer(offpeak, id).then((result) => steered.push(result), report);
    print(
      steered.map(([data]) => data),
      steered.map(([, text]) => text),
    );
  });
}

async function withForecast(offpeak: Offpeak, job: Job, news: string): Promise<Steered> {
  const forecast = await offpeak.jobs.forecast(job.id);
  return [{ ...job, forecast }, [news, !job.endedAt && describeForecast(forecast, offpeak)]];
}
