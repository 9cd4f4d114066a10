import { Argument, type Command, Option } from 'commander';
import type { LoadKind, LoadOptions } from '../../../clients/enrollment/index.js';
import { plural } from '../../../core/model/wording.js';
import { withEnrollment } from '../../installation/installation.js';
import { print } from '../../terminal/output.js';
import { describeColumns, fileOf, listLines, withFile, type FileFlags } from './file-flags.js';

type Flags = FileFlags & Pick<LoadOptions, 'dateOrder' | 'roles' | 'allStudents' | 'passMark'>;

const KINDS: LoadKind[] = ['students', 'sections', 'prerequisites', 'completions'];

export function registerLoad(enroll: Command): void {
  const load = enroll
    .command('load')
    .description('fill the registrar; loading again updates')
    .addArgument(new Argument('<kind>', 'what the file holds').choices(KINDS));
  withFile(load)
    .addOption(
      new Option('--date-order <order>', 'how to read a last logon such as 03/04/2026').choices(['dmy', 'mdy']),
    )
    .option('--roles <file>', "for students: the export's file of roles")
    .addOption(new Option('--all-students', 'everyone in a users.csv with no roles is a student').conflicts('roles'))
    .option('--pass-mark <number>', 'for completions: the lowest mark that passes', Number)
    .action((kind: LoadKind, file: string, flags: Flags) =>
      withEnrollment(async ({ enrollment }) => {
        const { source, options } = fileOf(file, flags);
        const { dateOrder, roles, allStudents, passMark } = flags;
        const result = await enrollment.load(kind, source, { ...options, dateOrder, roles, allStudents, passMark });
        if (result.failed > 0) process.exitCode = 1;
        print(result, [
          `Loaded ${plural(result.loaded, kind.slice(0, -1))}.`,
          describeColumns(result),
          listLines(`${plural(result.failed, 'line')} failed`, result.failed, result.problems),
          listLines(`${plural(result.skipped, 'line')} left out`, result.skipped, result.skippedLines),
        ]);
      }),
    );
}
