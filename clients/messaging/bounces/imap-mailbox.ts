import { hash } from 'node:crypto';
import type { ImapFlow } from 'imapflow';
import type { Finding, Sql } from '../../../core/index.js';
import { readBookmark, saveBookmark } from '../bookmarks.js';
import type { Mailbox } from './bounce-options.js';
import { HEAD_BYTES, type RawMail } from './mail-files.js';

const TIMEOUT_MS = 30_000;
const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|::1)$/i;

/**
 * The mails that have come since the last reading. It only looks, and keeps its own bookmark, so that people and other
 * programs can use the mailbox too. A mail counts as read once the next is asked for.
 */
export async function* newMails(sql: Sql, mailbox: Mailbox, isDryRun: boolean): AsyncGenerator<RawMail> {
  const { host, port, auth, folder } = mailbox;
  const { client, validity } = await open(mailbox);
  const ask = <Answer>(answer: Promise<Answer>): Promise<Answer> => answer.catch((error) => fail(mailbox, error));
  try {
    const bookmark = `imap ${hash('sha1', JSON.stringify([host, port, auth.user, folder, validity]))}`;
    const last = await readBookmark(sql, bookmark);
    const uids =
      (await ask(client.search({ uid: `${last + 1}:*` }, { uid: true }))) ||
      fail(mailbox, new Error('the search failed'));
    // "n:*" always includes the last mail.
    for (const uid of uids.filter((uid) => uid > last).sort((a, b) => a - b)) {
      const mail = await ask(
        client.fetchOne(String(uid), { size: true, source: { maxLength: HEAD_BYTES } }, { uid: true }),
      );
      if (mail && mail.source) yield { file: `${folder}/${uid}`, head: mail.source, size: mail.size ?? 0 };
      else if (!client.usable) fail(mailbox, new Error('the connection was lost'));
      if (!isDryRun) await saveBookmark(sql, bookmark, uid);
    }
  } finally {
    await client.logout().catch(() => client.close());
  }
}

export async function checkMailbox(mailbox: Mailbox, sender: string): Promise<Finding> {
  const check = `bounces ${sender}`;
  try {
    await (await open(mailbox)).client.logout();
    return {
      check,
      level: 'ok',
      message: `Bounces are read each hour from ${mailbox.folder} at ${mailbox.host}.`,
      remedy: null,
    };
  } catch (error) {
    const remedy =
      'Mend that, or dead addresses go on getting mail. The setting is bounceMailbox (OFFPEAK_BOUNCE_MAILBOX).';
    return { check, level: 'warning', message: (error as Error).message, remedy };
  }
}

async function open(mailbox: Mailbox): Promise<{ client: ImapFlow; validity: string }> {
  const { folder, ...server } = mailbox;
  const client = new (await loadLibrary()).ImapFlow({
    ...server,
    // A password never crosses a network in the clear.
    doSTARTTLS: server.secure ? undefined : !LOOPBACK.test(server.host),
    logger: false,
    disableAutoIdle: true,
    connectionTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
  // The command in flight fails too.
  client.on('error', () => undefined);
  try {
    await client.connect();
    return { client, validity: String((await client.mailboxOpen(folder, { readOnly: true })).uidValidity) };
  } catch (error) {
    client.close();
    return fail(mailbox, error);
  }
}

async function loadLibrary(): Promise<typeof import('imapflow')> {
  try {
    return await import('imapflow');
  } catch (cause) {
    throw new Error('Reading the bounceMailbox needs a package that is not installed. Run: npm install imapflow', {
      cause,
    });
  }
}

function fail({ host, folder, auth }: Mailbox, error: unknown): never {
  const { responseText, message } = error as Error & { responseText?: string };
  throw new Error(
    `Cannot read bounces from ${folder} at ${host}: ${(responseText ?? message).replaceAll(auth.pass, '***')}`,
  );
}
