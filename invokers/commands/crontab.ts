import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { SCHEDULES } from '../../core/schedule/periods.js';
import { OffpeakError } from '../../db/offpeak-error.js';
import { findConfig } from '../installation/config.js';
import { FOLDERS, knownPath, SCRIPTS_FOLDER, shellWord } from '../installation/scheduled-scripts.js';
import { setting } from '../installation/settings.js';
import { print } from '../terminal/output.js';

const TIMES = { minutely: '* * * * *', ...SCHEDULES };

export function register(program: Command): void {
  program
    .command('crontab')
    .description('print the lines that make cron run the scheduled scripts')
    .action(() => {
      const folder = resolve(SCRIPTS_FOLDER);
      const invoke = join(folder, 'invoke');
      if (!existsSync(invoke)) throw new OffpeakError('NOT_FOUND', `There is no ${invoke}. First run: offpeak init`);
      const knowsNode = readFileSync(invoke, 'utf8').includes(knownPath('node', process.execPath));
      const config = setting('CONFIG') && findConfig();
      const prefix =
        (knowsNode ? '' : `OFFPEAK_NODE=${cronWord(process.execPath)} `) +
        (config ? `OFFPEAK_CONFIG=${cronWord(resolve(config))} ` : '');
      // A line for each script: run-parts would run them in turn, so that a slow one held the next back.
      const lines = Object.entries(TIMES).flatMap(([period, schedule]) =>
        scriptsIn(join(folder, FOLDERS[period as keyof typeof TIMES])).map((script) => ({
          schedule,
          command: `${prefix}${cronWord(script)}`,
        })),
      );
      print(
        lines,
        lines.map(({ schedule, command }) => `${schedule} ${command}`),
      );
    });
}

/** Those that run-parts would run. */
function scriptsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^[\w-]+$/.test(name)) : [];
  return names
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => {
      const file = statSync(path, { throwIfNoEntry: false });
      return file?.isFile() && file.mode & 0o111;
    });
}

function cronWord(path: string): string {
  if (/[\\\p{Cc}]/u.test(path)) {
    throw new OffpeakError(
      'INVALID_FILE',
      `A crontab cannot hold the path ${JSON.stringify(path)}. Rename that folder.`,
    );
  }
  // Cron ends a command at a bare %, even inside quotes.
  return shellWord(path).replaceAll('%', '\\%');
}
