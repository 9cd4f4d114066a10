import type { Command } from 'commander';
import { plural } from '../../core/model/wording.js';
import { withInstallation } from '../installation/installation.js';
import { operator } from '../installation/settings.js';
import { confirm } from '../terminal/confirm.js';
import { UsageError } from '../terminal/exit.js';
import { dateTime, oneLine, table } from '../terminal/format.js';
import { integer } from '../terminal/option-values.js';
import { print } from '../terminal/output.js';

interface Choice {
  all?: boolean;
  yes?: boolean;
}

export function register(program: Command): void {
  const inbox = program.command('inbox').description('see the rows of the inbox that made no job, and retry them');
  inbox
    .command('list', { isDefault: true })
    .description('list them with their reasons, newest first')
    .option('--limit <n>', 'how many, up to 1,000', integer, 50)
    .option('--before <id>', 'go on from where the last page ended', integer)
    .action(list);
  const command = (name: string, description: string): Command =>
    inbox
      .command(name)
      .description(description)
      .argument('[ids...]', 'the rows', (id, ids: number[] = []) => [...ids, integer(id)])
      .option('--all', 'every refused row');
  command('retry', 'let them wait again').action(retry);
  command('remove', 'delete them').option('--yes', 'do not ask before deleting all').action(remove);
}

function list({ limit, before }: { limit: number; before?: number }): Promise<void> {
  return withInstallation(async ({ offpeak }) => {
    const refused = await offpeak.inbox.refused({ limit, before });
    if (refused.length === 0) return print(refused, 'The inbox has no refused rows.');
    const rows = refused.map(({ id, taskType, topic, data, reason, refusedAt }) => [
      id,
      oneLine(taskType ?? (topic === null ? '' : `topic ${topic}`), 40),
      dateTime(refusedAt, offpeak.timeZone),
      oneLine(data ?? 'NULL', 40),
      oneLine(reason, 200),
    ]);
    print(refused, [
      table([['ROW', 'FOR', 'REFUSED', 'DATA', 'REASON'], ...rows]),
      rows.length === limit && `For the next page add --before ${refused.at(-1)?.id}.`,
      'Mend the rows or the code, then: offpeak inbox retry --all. There is also remove.',
    ]);
  });
}

function chosen(ids: number[], { all = false }: Choice): number[] | 'all' {
  if (all === ids.length > 0) throw new UsageError('Give either the ids of rows or --all.');
  return all ? 'all' : ids;
}

async function retry(ids: number[], flags: Choice): Promise<void> {
  const choice = chosen(ids, flags);
  await withInstallation(async ({ offpeak }) => {
    const rows = await offpeak.inbox.retry(choice, { by: operator() });
    print({ rows }, `${plural(rows, 'row')} will be read again.`);
  });
}

async function remove(ids: number[], flags: Choice): Promise<void> {
  const choice = chosen(ids, flags);
  if (flags.all && !flags.yes) await confirm('This would delete every refused row.');
  await withInstallation(async ({ offpeak }) => {
    const rows = await offpeak.inbox.remove(choice, { by: operator() });
    print({ rows }, `Removed ${plural(rows, 'row')}.`);
  });
}
