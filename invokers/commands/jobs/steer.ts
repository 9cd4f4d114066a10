import type { Command } from 'commander';
import type { Job, Offpeak } from '../../../core/index.js';
import { plural } from '../../../core/model/wording.js';
import { withInstallation } from '../../installation/installation.js';
import { operator } from '../../installation/settings.js';
import { UsageError } from '../../terminal/exit.js';
import { describeForecast } from '../../terminal/forecast-text.js';
import { moment, type Moment } from '../../terminal/moment.js';
import { integer, list, listOf, orNone, type OrNone } from '../../terminal/option-values.js';
import { print } from '../../terminal/output.js';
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

export function registerSteering(jobs: Command): void {
  const command = (name: string, description: string): Command =>
    jobs.command(name).description(description).argument('<id>', 'the job', integer);

  withPauseFlags(command('pause', 'start no more of its tasks')).action((id: number, flags: PauseFlags) =>
    withInstallation(async ({ offpeak }) => {
      const job = await offpeak.jobs.pause(id, pauseOptionsOf(flags, offpeak));
      print(job, `Job ${id} is ${describePause(job.pausedUntil, offpeak.timeZone)}. Running tasks finish.`);
    }),
  );

  command('resume', 'end a pause').action((id: number) =>
    withInstallation(async ({ offpeak }) => {
      const job = await offpeak.jobs.resume(id, { by: operator() });
      await printWithForecast(offpeak, job, `Job ${id} is ${job.state}.`);
    }),
  );

  command('cancel', 'cancel its waiting tasks, and signal the running ones').action((id: number) =>
    withInstallation(async ({ offpeak }) => {
      const job = await offpeak.jobs.cancel(id, { by: operator() });
      const { cancelled, running } = job.counts;
      print(job, [
        `Job ${id} is cancelled: ${plural(cancelled, 'task')} will not run.`,
        running > 0 && `It ends when its ${plural(running, 'running task')} stop.`,
      ]);
    }),
  );

  command('set', 'change its priority, deadline or start')
    .option('--priority <n>', 'higher goes first', integer)
    .option('--deadline <time>', 'such as 3d or "2027-01-31 17:00", or none', orNone(moment))
    .option('--run-at <time>', 'start no earlier than this, or none', orNone(moment))
    .action((id: number, { priority, deadline, runAt }: SetFlags) => {
      if (priority === undefined && !deadline && !runAt)
        throw new UsageError('Give --priority, --deadline or --run-at.');
      return withInstallation(async ({ offpeak }) => {
        const timeOf = (time?: OrNone<Moment>): Date | null | undefined => (time === 'none' ? null : time?.(offpeak));
        const changes = { priority, deadline: timeOf(deadline), runAt: timeOf(runAt) };
        const job = await offpeak.jobs.update(id, changes, { by: operator() });
        await printWithForecast(offpeak, job, `Job ${id} is changed.`);
      });
    });

  command('retry', 'run its failed tasks again')
    .option('--state <states>', `which tasks: ${RETRYABLE.join(', ')} (default: failed)`, listOf(RETRYABLE))
    .option('--task <ids>', 'only the tasks with these ids', (text, ids: number[] = []) => [
      ...ids,
      ...list(text).map(integer),
    ])
    .action((id: number, { state: states = ['failed'], task: taskIds }: RetryFlags) =>
      withInstallation(async ({ offpeak }) => {
        const job = await offpeak.jobs.retry(id, { states, taskIds, by: operator() });
        const { uncertain } = job.counts;
        const left =
          uncertain > 0 && !states.includes('uncertain')
            ? ` That leaves ${plural(uncertain, 'uncertain task')}, which may have had an effect already. ` +
              `To run those too: offpeak jobs retry ${id} --state uncertain`
            : '';
        await printWithForecast(offpeak, job, `${plural(job.retried, 'task')} of job ${id} will run again.${left}`);
      }),
    );
}

async function printWithForecast(offpeak: Offpeak, job: Job, news: string): Promise<void> {
  const forecast = await offpeak.jobs.forecast(job.id);
  print({ ...job, forecast }, [news, !job.endedAt && describeForecast(forecast, offpeak)]);
}
