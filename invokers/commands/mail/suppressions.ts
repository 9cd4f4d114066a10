import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { notAnAddress, parseAddress } from '../../../clients/messaging/address.js';
import { OffpeakError } from '../../../core/index.js';
import { plural } from '../../../core/model/wording.js';
import { withInstallation } from '../../installation/installation.js';
import { UsageError } from '../../terminal/exit.js';
import { dateTime, number, table } from '../../terminal/format.js';
import { integer, pairs } from '../../terminal/option-values.js';
import { isJson, print } from '../../terminal/output.js';
import { printCsv } from '../../terminal/print-csv.js';
import { readInput } from '../../terminal/read-input.js';
import { listSkipped } from './list-skipped.js';

interface Flags {
  list?: string;
  reason?: string;
  sheet?: string;
  encoding?: string;
}

const scopeOf = (list: string | null | undefined): string => (list ? `the list ${list}` : 'all mail');

export function registerSuppressions(parent: Command): void {
  const suppressions = parent.command('suppressions').description('the addresses that get no mail');

  suppressions
    .command('list')
    .description('list them, newest first')
    .argument('[address]', 'only those of this address')
    .option('--list <name>', 'only those of this list')
    .option('--limit <n>', 'how many, up to 10,000', integer, 100)
    .option('--after <id>', 'go on from where the last page ended', integer)
    .action((address: string | undefined, flags: { list?: string; limit: number; after?: number }) =>
      withInstallation(async ({ offpeak, mail }) => {
        const found = await mail.suppressions.list({ address, ...flags });
        const rows = found.map((row) => [
          row.address,
          row.list ?? '(all mail)',
          dateTime(row.createdAt, offpeak.timeZone),
          row.reason,
        ]);
        print(found, [
          rows.length > 0
            ? table([['ADDRESS', 'LIST', 'SINCE', 'REASON'], ...rows])
            : 'There are no such suppressions.',
          found.length === flags.limit && `For the next page add --after ${found.at(-1)?.id}.`,
        ]);
      }),
    );

  suppressions
    .command('add')
    .description('stop mail to these addresses, also what is already enqueued')
    .argument('<addresses...>')
    .option('--list <name>', 'stop only the mailings to this list')
    .option('--reason <text>', 'shown in completion emails')
    .action((addresses: string[], flags: Flags) =>
      withInstallation(async ({ mail }) => {
        const bad = addresses.find((address) => !parseAddress(address));
        if (bad !== undefined) throw new UsageError(`${notAnAddress(bad)}. Nothing was added.`);
        let added = 0;
        for (const address of addresses) added += Number(await mail.suppressions.add(address, flags));
        const existing = addresses.length - added;
        print({ added, existing }, `Suppressed ${number(added)} for ${scopeOf(flags.list)}.${alreadyThere(existing)}`);
      }),
    );

  suppressions
    .command('remove')
    .description('let mail go to an address again')
    .argument('<address>')
    .option('--list <name>', 'the suppression of this list, and not the one for all mail')
    .action((address: string, flags: Flags) =>
      withInstallation(async ({ mail }) => {
        const removed = await mail.suppressions.remove(address, flags);
        const rest = (await mail.suppressions.list({ address })).map(({ list }) => scopeOf(list)).join(' and ');
        const still = rest && ` It stays suppressed for ${rest}.`;
        if (!removed)
          throw new OffpeakError('NOT_FOUND', `${address} has no suppression for ${scopeOf(flags.list)}.${still}`);
        print({ removed }, `Removed the suppression of ${address} for ${scopeOf(flags.list)}.${still}`);
      }),
    );

  suppressions
    .command('import')
    .description('add those of a CSV or .xlsx file with the column email, and perhaps list and reason')
    .argument('<file>', 'or - for standard input')
    .option('--list <name>', 'for lines that name no list, which otherwise stop all mail')
    .option('--reason <text>', 'for lines that give none')
    .option('--column <name=header>', "the file's header for a column, such as email=Contact", pairs)
    .option('--sheet <name>', 'the sheet of a workbook')
    .option('--encoding <name>', "the file's code page, such as windows-1256")
    .action((file: string, { column, ...rest }: Flags & { column?: Record<string, string> }) =>
      withInstallation(async ({ mail }) => {
        const flags = { ...rest, columns: column };
        const result = await (file === '-'
          ? mail.suppressions.import(await readInput(file), { ...flags, fileName: 'the input' })
          : mail.suppressions.import(file, flags));
        print(result, [
          `Added ${plural(result.added, 'suppression')}.${alreadyThere(result.existing)}`,
          listSkipped(result),
        ]);
      }),
    );

  suppressions
    .command('export')
    .description('write them as CSV')
    .option('--list <name>', 'only those of this list')
    .option('--output <file>', 'instead of standard output')
    .action(({ list, output }: { list?: string; output?: string }) => {
      if (isJson() && !output) throw new UsageError('This prints CSV. For JSON: offpeak mail suppressions list --json');
      return withInstallation(async ({ mail }) => {
        const csv = mail.suppressions.export({ list });
        if (!output) return printCsv(csv);
        await pipeline(csv, createWriteStream(output));
        print({ file: output }, `Wrote ${output}.`);
      });
    });
}

function alreadyThere(existing: number): string {
  return existing > 0 ? ` Already there: ${number(existing)}.` : '';
}
