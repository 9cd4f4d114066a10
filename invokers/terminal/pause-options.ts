import { Option, type Command } from 'commander';
import type { Offpeak } from '../../core/index.js';
import type { PauseOptions } from '../../core/model/steering.js';
import { operator } from '../installation/settings.js';
import { dateTime } from './format.js';
import { moment, type Moment } from './moment.js';
import { seconds } from './option-values.js';

export interface PauseFlags {
  for?: number;
  until?: Moment;
}

export function withPauseFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--for <duration>', 'resume after this long, such as 2h').argParser(seconds).conflicts('until'),
    )
    .option('--until <time>', 'resume at this time, such as 7am or "2027-01-31 17:00"', moment);
}

export function pauseOptionsOf(flags: PauseFlags, offpeak: Offpeak): PauseOptions {
  const until = flags.for ? new Date(offpeak.now().getTime() + flags.for * 1000) : flags.until?.(offpeak);
  return { until, by: operator() };
}

export function describeSubject(taskType: string, group: string | undefined): string {
  return group === undefined ? taskType : `The group ${JSON.stringify(group)} of ${taskType}`;
}

export function describePause(until: Date | null, timeZone: string): string {
  return `paused until ${until ? dateTime(until, timeZone) : 'someone resumes it'}`;
}
