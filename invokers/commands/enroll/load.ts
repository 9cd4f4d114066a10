import { Argument, type Command, Option } from 'commander';
import type { LoadKind, LoadOptions } from '../../../clients/enrollment/index.js';
import { plural } from '../../../core/model/wording.js';
import { withEnrollment } from '../../installation/installation.js';
import { print } from '../../terminal/output.js';
import { describeColumns, fileOf, listLines, withFile, type FileFlags } from './file-flags.js';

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
    .action((kind: LoadKind, file: string, flags: FileFlags & Pick<LoadOptions, 'dateOrder'>) =>
      withEnrollment(async ({ enrollment }) => {
        const { source, options } = fileOf(file, flags);
        const result = await enrollment.load(kind, source, { ...options, dateOrder: flags.dateOrder });
        if (result.failed > 0) process.exitCode = 1;
        print(result, [
          `Loaded ${plural(result.loaded, kind.slice(0, -1))}.`,
          describeColumns(result.columns),
          listLines(`${plural(result.failed, 'line')} failed`, result.failed, result.problems),
        ]);
      }),
    );
}
