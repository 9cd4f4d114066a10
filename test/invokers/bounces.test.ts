import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';
import { dsn } from '../clients/messaging/made-up-bounces.js';
import { BIN, test } from './command-line.js';

const ANA = 'ana@example.edu';

test('a bounce is read from a file or a pipe, and "mail find" shows it', async ({ cli, smtp, directory }) => {
  const pipe = (input: string, env = cli.env) =>
    spawnSync(process.execPath, [BIN, 'mail', 'bounces', 'read'], { input, env, cwd: directory }).status;
  cli.env.OFFPEAK_BOUNCE_ADDRESS = 'bounces+{tag}@example.edu';
  await cli.text('mail', 'send', '--to', ANA, '--subject', 'Fees', '--text', 'Due soon.');
  await cli.text('cycle');
  const bounce = dsn(ANA, { head: `From: MAILER-DAEMON@example.edu\nTo: ${smtp.received[0].from}` });
  await cli.write('bounce.eml', bounce);

  const { code, stdout, stderr } = await cli.run(
    'mail',
    'bounces',
    'read',
    'none.eml',
    'bounce.eml',
    '--dry-run',
    '--json',
  );
  expect([code, stderr]).toEqual([1, 'none.eml: It cannot be read: there is no such file.\n']);
  const [, { file, recipients }] = JSON.parse(stdout);
  expect([file, recipients]).toMatchObject(['bounce.eml', [{ address: ANA, kind: 'hard', status: '5.1.1' }]]);

  // A mail server keeps a mail whose pipe ends with 75.
  expect(pipe(bounce, { ...cli.env, OFFPEAK_DATABASE_URL: `sqlite:${directory}/bounce.eml` })).toBe(75);
  expect(pipe(bounce)).toBe(0);
  expect(await cli.text('mail', 'find', ANA)).toMatch(
    /Suppressed for all mail.*: Fees.*Reply.*250.*Hard bounce.*No such/s,
  );
  expect(await cli.text('mail', 'show', String(recipients[0].taskId))).toMatch(/Subject: Fees\n\nDue soon/);
});
