import { execFile } from 'node:child_process';
import { access, constants } from 'node:fs/promises';
import { delimiter, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { MailMessage, Transport } from 'nodemailer';
import type { Verdict } from './smtp-replies.js';
import type { SmtpOptions } from './smtp-settings.js';

/** A failure that comes with its meaning, as it has no SMTP reply to be judged by. */
const failure = (kind: Verdict['kind'], reason: string): Error =>
  Object.assign(new Error(reason), { verdict: { kind, reason } });

// From sysexits.h. Any other status says that the mail was not taken, through no fault of its own.
const BY_STATUS: Record<number, Verdict['kind']> = {
  65: 'permanent',
  67: 'permanent',
  68: 'permanent',
  74: 'uncertain',
};
// cron's PATH lacks the usual homes of sendmail.
const SYSTEM_FOLDERS = ['/usr/sbin', '/usr/lib'];

/** Hands mail to the host's `sendmail`. nodemailer's own transport drops the program's words and waits for ever. */
export function sendmailTransport(options: SmtpOptions): Transport<{ response: string }> {
  return {
    name: 'sendmail',
    version: '1',
    send: (mail, done) => void handOver(mail, options).then((response) => done(null, { response }), done),
    verify: () => findProgram(options).then(() => true as const),
    close: () => {},
  };
}

async function findProgram({ path = 'sendmail' }: SmtpOptions): Promise<string> {
  const folders = path.includes('/') ? ['.'] : [...(process.env.PATH?.split(delimiter) ?? []), ...SYSTEM_FOLDERS];
  for (const program of folders.map((folder) => resolve(folder, path))) {
    const isMissing = await access(program, constants.X_OK).catch(() => true);
    if (!isMissing) return program;
  }
  throw failure('outage', `Cannot run ${path}: there is no such program. Install it, or set smtp.path.`);
}

async function handOver({ message }: MailMessage<{ response: string }>, options: SmtpOptions): Promise<string> {
  const program = await findProgram(options);
  const { from, to } = message.getEnvelope();
  const args = ['-i', ...(from ? ['-f', from] : []), ...(options.args ?? []), '--', ...to];
  // Whole before the program starts, because it takes the end of its input for the end of the mail.
  const text = (await buffer(message.createReadStream())).toString('latin1');
  const input = options.newline === 'windows' ? text : text.replaceAll('\r\n', '\n');

  return new Promise((accept, reject) => {
    const limits = { timeout: options.socketTimeout, killSignal: 'SIGKILL' } as const;
    const child = execFile(program, args, limits, (error, _, stderr) => {
      if (!error) return accept('sendmail took the mail');
      const words = stderr.replace(/\s+/g, ' ').trim().slice(0, 500) || 'it gave no reason';
      if (child.pid === undefined) reject(failure('outage', `Cannot run ${program}: ${error.code}`));
      else if (typeof error.code === 'number')
        reject(failure(BY_STATUS[error.code] ?? 'outage', `sendmail ended with status ${error.code}: ${words}`));
      else reject(failure('uncertain', 'sendmail was stopped before it answered, so the mail may have been delivered'));
    });
    // If it stops reading, its status says why.
    child.stdin?.on('error', () => {}).end(input, 'latin1');
  });
}
