import { Option, type Command } from 'commander';
import type { JobOptions, Offpeak } from '../../core/index.js';
import { KEY_HOLDS } from '../../core/model/job-options.js';
import { moment, type Moment } from './moment.js';
import { integer, list } from './option-values.js';

export interface EnqueueFlags {
  notify?: string[];
  title?: string;
  key?: string;
  keyHolds?: JobOptions['keyHolds'];
  replace?: boolean;
  priority?: number;
  urgent?: boolean;
  requires?: string[];
  deadline?: Moment;
  runAt?: Moment;
}

/** Adds the options that every command that enqueues a job has. */
export function withEnqueueFlags(command: Command): Command {
  return command
    .option('--notify <address>', 'who gets the completion email; may be repeated', list)
    .option('--title <text>', 'what lists call the job')
    .option('--key <text>', 'with the same key again, nothing more is enqueued')
    .addOption(new Option('--key-holds <span>', 'how long an earlier job holds the key').choices(KEY_HOLDS))
    .option('--replace', 'replace the job with this key, if it is still waiting')
    .option('--priority <n>', 'higher goes first', integer)
    .option('--urgent', "go ahead of other jobs, and use the profile's reserve")
    .option('--requires <tag>', 'run only on a worker with this tag; may be repeated', list)
    .option('--deadline <time>', 'when it should have ended, such as 3d or "2027-01-31 17:00"', moment)
    .option('--run-at <time>', 'start no earlier than this', moment);
}

export function jobOptionsOf(flags: EnqueueFlags, offpeak: Offpeak): JobOptions {
  const { notify, title, key, keyHolds, replace, priority, urgent, requires, deadline, runAt } = flags;
  const options = {
    notify,
    title,
    key,
    keyHolds,
    replace,
    priority,
    urgent,
    requires,
    deadline: deadline?.(offpeak),
    runAt: runAt?.(offpeak),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}
