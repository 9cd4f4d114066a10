import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { packageFolder } from './installation/package-folder.js';
import { UsageError } from './terminal/exit.js';

/** In the order of the help. Each is loaded only when it is called, because cron calls every minute. */
const COMMANDS: Record<string, () => Promise<{ register(program: Command, run: typeof runProgram): void }>> = {
  demo: () => import('./commands/demo.js'),
  init: () => import('./commands/init.js'),
  crontab: () => import('./commands/crontab.js'),
  migrate: () => import('./commands/migrate.js'),
  cycle: () => import('./commands/cycle.js'),
  work: () => import('./commands/work.js'),
  serve: () => import('./commands/serve.js'),
  status: () => import('./commands/status.js'),
  doctor: () => import('./commands/doctor.js'),
  jobs: () => import('./commands/jobs.js'),
  failures: () => import('./commands/failures.js'),
  inbox: () => import('./commands/inbox.js'),
  subscriptions: () => import('./commands/subscriptions.js'),
  mail: () => import('./commands/mail.js'),
  enroll: () => import('./commands/enroll.js'),
  profile: () => import('./commands/profile.js'),
  groups: () => import('./commands/groups.js'),
  pause: () => import('./commands/pause.js'),
  resume: () => import('./commands/resume.js'),
  'task-types': () => import('./commands/task-types.js'),
  'job-types': () => import('./commands/job-types.js'),
  events: () => import('./commands/events.js'),
  'time-zone': () => import('./commands/time-zone.js'),
};

export async function runProgram(args: string[]): Promise<void> {
  const program = new Command('offpeak')
    .description('A job queue in your own database that works at the pace you set for each hour of the week.')
    .option('--json', 'print JSON')
    .option('--config <file>', 'the config to load, in place of offpeak.config.*')
    .on('option:config', (file: string) => (process.env.OFFPEAK_CONFIG = file))
    .option('--version', 'print the version')
    .on('option:version', printVersion)
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .exitOverride();
  const words = args.filter((arg, at) => !arg.startsWith('-') && args[at - 1] !== '--config');
  const [name = ''] = words;
  const wanted = Object.entries(COMMANDS).filter(([key]) => key === name || !Object.hasOwn(COMMANDS, name));
  for (const { register } of await Promise.all(wanted.map(([, load]) => load()))) register(program, runProgram);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    if (error.code === 'commander.help') throw new UsageError('Name one of these commands.');
    const cause = error.message.replace(/^error: (.)/, (_, letter: string) => letter.toUpperCase());
    throw new UsageError(`${cause}\nSee: offpeak ${pathOf(program, words)}--help`);
  }
}

function printVersion(): never {
  const { version } = JSON.parse(readFileSync(join(packageFolder(), 'package.json'), 'utf8')) as { version: string };
  process.stdout.write(`${version}\n`);
  throw new CommanderError(0, 'commander.version', version);
}

function pathOf(command: Command, [word, ...rest]: string[]): string {
  const next = command.commands.find((child) => child.name() === word);
  return next ? `${word} ${pathOf(next, rest)}` : '';
}
