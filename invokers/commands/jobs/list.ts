import type { Command } from 'commander';
import type { Forecast, Job, JobState } from '../../../core/index.js';
import { withInstallation } from '../../installation/installation.js';
import { UsageError } from '../../terminal/exit.js';
import { describeEnd, warningOf } from '../../terminal/forecast-text.js';
import { dateTime, number, oneLine, table, type Cell } from '../../terminal/format.js';
import { integer, listOf } from '../../terminal/option-values.js';
import { print } from '../../terminal/output.js';

const STATES = ['pending', 'running', 'paused', 'succeeded', 'failed', 'cancelled'] as const;

interface Flags {
  state?: JobState[];
  type?: string;
  key?: string;
  late?: boolean;
  search?: string;
  before?: number;
  limit: number;
}

export function registerListJobs(jobs: Command): void {
  jobs
    .command('list', { isDefault: true })
    .description('list jobs, newest first (the default)')
    .option('--state <states>', `only these: ${STATES.join(', ')}`, listOf(STATES))
    .option('--type <job-type>', 'only those of a job type')
    .option('--key <text>', 'only those enqueued with this key')
    .option('--late', 'only those past their deadline')
    .option('--search <text>', 'part of the title')
    .option('--limit <n>', 'how many, up to 1,000', integer, 50)
    .option('--before <id>', 'go on from where the last page ended', integer)
    // As the default, it also gets any misspelt command.
    .allowExcessArguments()
    .action(({ state: states, ...filter }: Flags, { args: [stray] }: Command) => {
      if (stray !== undefined) {
        const hint = /^\d+$/.test(stray) ? `Did you mean: offpeak jobs show ${stray}` : 'See: offpeak jobs --help';
        throw new UsageError(`Unknown command '${stray}'. ${hint}`);
      }
      return withInstallation(async ({ offpeak }) => {
        const { timeZone } = offpeak;
        const found = await offpeak.jobs.list({ ...filter, states });
        const all = found.some((job) => !job.endedAt) ? await offpeak.jobs.forecastAll() : [];
        const forecasts = new Map(all.map((forecast) => [forecast.jobId, forecast]));
        const listed = found.map((job) => ({ ...job, forecast: forecasts.get(job.id) ?? null }));
        const rows = listed.map((job) => rowOf(job, timeZone));
        print(listed, [
          rows.length > 0 ? table([['JOB', 'TYPE', 'TITLE', 'STATE', 'DONE', 'FAILED', 'END'], ...rows]) : 'No jobs.',
          listed.map(({ forecast }) => forecast !== null && warningOf(forecast, timeZone)),
          rows.length === filter.limit && `For older ones add --before ${found.at(-1)?.id}.`,
        ]);
      });
    });
}

function rowOf(job: Job & { forecast: Forecast | null }, timeZone: string): Cell[] {
  const { total, pending, running, failed, uncertain } = job.counts;
  const ended = job.endedAt && `${dateTime(job.endedAt, timeZone)}${job.late ? ' (late)' : ''}`;
  return [
    String(job.id),
    job.type,
    oneLine(job.title, 36),
    job.state,
    `${number(total - pending - running)}/${number(total)}`,
    `${number(failed)}${uncertain > 0 ? ` + ${number(uncertain)} uncertain` : ''}`,
    ended ?? (job.forecast && `forecast ${describeEnd(job.forecast, timeZone)}`),
  ];
}
