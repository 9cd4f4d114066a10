import type { Command } from 'commander';
import { describeCycle } from '../../core/cycle/cycle-record.js';
import { OffpeakError, type CycleOptions, type CycleResult, type Offpeak } from '../../core/index.js';
import type { ScheduledRun } from '../../core/schedule/run-scheduled.js';
import { CONFIG_FILE, findConfig } from '../installation/config.js';
import { withInstallation } from '../installation/installation.js';
import { messageOf, reportFailures } from '../terminal/exit.js';
import { dateTime } from '../terminal/format.js';
import { integer } from '../terminal/option-values.js';
import { print } from '../terminal/output.js';
import { stopSignal } from '../terminal/stop-signal.js';

type Run = Pick<ScheduledRun, 'cycles' | 'failures'>;

export function register(program: Command): void {
  program
    .command('cycle')
    .description('run what the limits allow now, and exit')
    .argument('[task-type...]', 'all of them, if none is named')
    .option('--max-seconds <n>', 'start no more tasks after this long (default: 50)', integer)
    .action((names: string[], { maxSeconds }: { maxSeconds?: number }) => {
      const signal = stopSignal();
      return withInstallation(async ({ offpeak }) => {
        const options = { maxSeconds, signal };
        // People put a bare `offpeak cycle` into cron, so it does all that the minutely script does.
        const { cycles, failures } = await (names.length > 0
          ? runCycles(choose(offpeak, names), options)
          : offpeak.runScheduled('minutely', options));
        print(
          cycles,
          cycles.map((cycle) => describe(cycle, offpeak)),
        );
        reportFailures(failures);
      });
    });
}

/** Side by side, so that a slow task type holds no other back, and one that fails stops no other. */
async function runCycles(queues: Offpeak['queues'], options: CycleOptions): Promise<Run> {
  const failures: Run['failures'] = [];
  const cycles = await Promise.all(
    queues.map((queue) =>
      queue.runCycle(options).catch((error: unknown) => {
        failures.push({ step: `cycle of ${queue.name}`, message: messageOf(error) });
        return [];
      }),
    ),
  );
  return { cycles: cycles.flat(), failures };
}

function choose({ queues }: Offpeak, names: string[]): Offpeak['queues'] {
  const known = queues.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return queues.filter(({ name }) => names.includes(name));
  throw new OffpeakError(
    'NOT_FOUND',
    `There is code here for ${known.join(', ')}, but not for "${unknown}". Your own queues go in ${findConfig() ?? CONFIG_FILE}.`,
  );
}

function describe(result: CycleResult, offpeak: Offpeak): string {
  const { taskType, nextRunAt } = result;
  const next = nextRunAt && nextRunAt > offpeak.now() ? ` Next start: ${dateTime(nextRunAt, offpeak.timeZone)}.` : '';
  // A reason may end in a task's own words.
  return `${taskType}: ${describeCycle(result).replace(/[^.!?]$/, '$&.')}${next}`;
}
