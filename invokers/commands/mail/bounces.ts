import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { BounceReading } from '../../../clients/messaging/index.js';
import { senderOf } from '../../../clients/messaging/senders.js';
import { OffpeakError } from '../../../core/index.js';
import { plural } from '../../../core/model/wording.js';
import { withInstallation } from '../../installation/installation.js';
import { messageOf, UsageError } from '../../terminal/exit.js';
import { oneLine, table } from '../../terminal/format.js';
import { print, printError, type Text, warn } from '../../terminal/output.js';

interface Flags {
  dryRun?: boolean;
  mailbox?: boolean;
  sender?: string;
}

/** EX_TEMPFAIL, at which a mail server keeps the mail and pipes it again later. */
const TRY_LATER = 75;

export function registerBounces(parent: Command): void {
  parent
    .command('bounces')
    .description('what came back')
    .command('read')
    .description('read bounces and complaints, and suppress dead addresses and those who complained')
    .argument('[paths...]', 'mails, mbox files or Maildirs; without any, standard input')
    .option('--mailbox', 'read what is new in the IMAP mailbox, as the hourly schedule does')
    .option('--sender <name>', 'with --mailbox: whose')
    .option('--dry-run', 'show what they say, and change nothing')
    .action(async (paths: string[], flags: Flags) => {
      if (flags.sender && !flags.mailbox)
        throw new UsageError('--sender goes with --mailbox. Files are read for all senders.');
      if (paths.length > 0 || flags.mailbox) return read(paths, flags);
      if (process.stdin.isTTY) throw new UsageError('Name a file or a Maildir, or pipe a mail in.');
      await read(['-'], flags).catch((error: unknown) => {
        printError(error instanceof OffpeakError ? error.code : 'UNEXPECTED', messageOf(error));
        process.exitCode = TRY_LATER;
      });
    });
}

function read(paths: readonly string[], { dryRun = false, mailbox, sender }: Flags): Promise<void> {
  return withInstallation(async ({ offpeak, mail }) => {
    const { bounces } = sender ? senderOf(offpeak, sender) : mail;
    let readings = mailbox ? await bounces.readMailbox({ dryRun }) : [];
    for (const path of paths) {
      readings = readings.concat(await bounces.read(path === '-' ? process.stdin : path, { dryRun }));
      // A bad mail is not the caller's fault, and a pipe that failed for it would bounce the bounce.
      if (path !== '-' && !existsSync(path)) process.exitCode = 1;
    }
    warn(readings.map(({ file, error }) => error && `${file}: ${error}`).filter(Boolean));
    print(readings, describe(readings, dryRun));
  });
}

function describe(readings: readonly BounceReading[], isDryRun: boolean): Text {
  const all = readings.flatMap(({ recipients }) => recipients);
  const matched = all.filter(({ taskId }) => taskId !== null);
  const stopped = new Set(matched.filter(({ kind }) => kind !== 'soft').map(({ address }) => address)).size;
  const rows = all.map(({ address, kind, status, taskId, reason }) => [
    address,
    kind,
    status,
    taskId ?? 'none',
    oneLine(reason, 80),
  ]);
  return [
    rows.length > 0 && table([['ADDRESS', 'KIND', 'STATUS', 'TASK', 'REASON'], ...rows]),
    `Read ${plural(readings.length, 'mail')}, about ${plural(all.length, 'recipient')}. Dead or complaining: ${stopped} of ours.`,
    matched.length < all.length && `No effect, for matching no mail that was sent: ${all.length - matched.length}.`,
    isDryRun && 'This was a dry run, so nothing was changed.',
  ];
}
