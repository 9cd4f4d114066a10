import type { Command } from 'commander';
import type { Job, TaskRecord } from '../../../core/index.js';
import { withInstallation } from '../../installation/installation.js';
import { describeForecast } from '../../terminal/forecast-text.js';
import { dateTime, facts, number, oneLine } from '../../terminal/format.js';
import { integer } from '../../terminal/option-values.js';
import { print, type Text } from '../../terminal/output.js';
import { describePause } from '../../terminal/pause-options.js';
import { taskTable } from './tasks.js';

const FAILURES_SHOWN = 10;

export function registerShowJob(jobs: Command): void {
  jobs
    .command('show')
    .description('its counts and forecast, why it waits, and what failed')
    .argument('<id>', 'the job', integer)
    .action((id: number) =>
      withInstallation(async ({ offpeak }) => {
        const job = await offpeak.jobs.get(id);
        const forecast = await offpeak.jobs.forecast(id);
        const obstacles = await offpeak.whyWaiting(id);
        const failures = await offpeak.jobs.tasks(id, { states: ['failed', 'uncertain'], limit: FAILURES_SHOWN });
        const reports = (await offpeak.jobs.reports(id)).flatMap(({ text }) => text ?? []);
        print({ ...job, forecast, obstacles, failures, reports }, [
          `Job ${id}: ${oneLine(job.title)}`,
          describeJob(job, offpeak.timeZone),
          obstacles.length > 0 && ['', 'Why it waits:', obstacles.map(({ reason }) => `  ${oneLine(reason)}`)],
          !job.endedAt && [
            '',
            describeForecast(forecast, offpeak),
            forecast.finishesAt !== null && ['It assumes:', forecast.assumptions.map((text) => `  ${oneLine(text)}`)],
          ],
          describeFailures(job, failures),
          reports.map((report) => ['', report.trimEnd()]),
        ]);
      }),
    );
}

function describeJob(job: Job, timeZone: string): Text {
  const time = (date: Date | null): string | null => date && dateTime(date, timeZone);
  const { total, ...counts } = job.counts;
  const states = Object.entries(counts).flatMap(([state, count]) => (count > 0 ? `${number(count)} ${state}` : []));
  return facts({
    Description: job.description,
    Type: job.type,
    State: job.state === 'paused' ? describePause(job.pausedUntil, timeZone) : job.state,
    Reason: job.reason,
    Tasks: `${number(total)}${total > 0 ? `: ${states.join(', ')}` : ''}`,
    Priority: `${job.priority}${job.urgent ? ', urgent' : ''}`,
    Enqueued: `${time(job.createdAt)} (${timeZone})`,
    'Not before': time(job.runAt),
    Started: time(job.startedAt),
    Ended: time(job.endedAt),
    Deadline: job.deadline && `${time(job.deadline)}${job.late ? ' (missed)' : ''}`,
    Notify: job.notify.join(', '),
    Requires: job.requires.join(', '),
    Key: job.key,
  });
}

function describeFailures({ id, counts: { failed, uncertain } }: Job, tasks: TaskRecord[]): Text {
  return (
    tasks.length > 0 && [
      '',
      taskTable(tasks, '  '),
      failed + uncertain > tasks.length &&
        `  For all ${number(failed + uncertain)}: offpeak jobs export ${id} --state failed,uncertain`,
      tasks.some(({ stack }) => stack) &&
        `For the stacks and causes: offpeak jobs tasks ${id} --state failed,uncertain --stack`,
      failed > 0 && `To run the failed tasks again: offpeak jobs retry ${id}`,
      uncertain > 0 &&
        `An uncertain task may have had its effect. To run those again: offpeak jobs retry ${id} --state uncertain`,
    ]
  );
}
