import { generateKeyPairSync } from 'node:crypto';
import { expect } from 'vitest';
import { test } from './command-line.js';

const MAILING = ['mail', 'send', '--to-file', 'people.csv', '--subject', 'Hi {{ name }}'];

test('a mailing goes out with its bodies, attachment and headers', async ({ cli, smtp }) => {
  await cli.write(
    'people.csv',
    Buffer.from('Contact;Name\nana@example.edu;\xc0\xed\xed\xe0 <3\nnobody;Ben\n', 'latin1'),
  );
  await cli.write('body.txt', Buffer.from('\uFEFFDear {{ name }}', 'utf16le'));
  await cli.write('body.html', '<p>Dear {{ name }}</p>');
  await cli.write('map.pdf', '%PDF');
  const printed = await cli.text(
    ...MAILING,
    ...[
      '--column',
      'email=Contact',
      '--encoding',
      'windows-1251',
      '--text-file',
      'body.txt',
      '--html-file',
      'body.html',
    ],
    ...[
      '--attach',
      'map.pdf',
      '--reply-to',
      'help@example.edu',
      '--header',
      'List-Unsubscribe: <https://example.edu/u>',
    ],
  );
  expect(printed).toMatch(/with 1 task\.\nSkipped 1 line:\n {2}Line 3: .*\nForecast: ends /);

  await cli.text('cycle');
  const [mail] = await smtp.read();
  expect(mail).toMatchObject({ subject: 'Hi Анна <3', text: 'Dear Анна <3', html: '<p>Dear Анна &lt;3</p>' });
  expect(mail).toMatchObject({ replyTo: { text: 'help@example.edu' }, attachments: [{ filename: 'map.pdf' }] });
  expect(smtp.received[0].raw).toContain('List-Unsubscribe: <https://example.edu/u>');
});

test('a dry run enqueues nothing, a test goes to its sender, and a key enqueues once', async ({ cli, smtp }) => {
  await cli.write('people.csv', 'email,name\nana@example.edu,Ana\nben@example.edu,Ben\n');
  const mailing = [...MAILING, '--text', 'Dear {{ name }}', '--key', 'spring'];
  expect(await cli.text(...mailing, '--dry-run')).toMatch(
    /2 recipients[^]*Forecast: ends[^]*Subject +Hi Ana[^]*Dear Ana/,
  );
  expect(await cli.json('jobs')).toEqual([]);
  await cli.text(...mailing, '--test-to', 'me@example.edu');
  expect(await cli.json(...mailing)).toMatchObject({ duplicate: false, counts: { total: 2 } });
  expect(await cli.text(...mailing)).toMatch(/^Nothing was enqueued/);
  await cli.text('cycle');
  expect(smtp.recipients.sort()).toEqual(['ana@example.edu', 'ben@example.edu', 'me@example.edu']);
});

test('enqueueing warns of a deadline that will be missed, and of mail that cannot go', async ({ cli }) => {
  await cli.write(
    'people.csv',
    `email,name\n${Array.from({ length: 250 }, (_, n) => `p${n}@example.edu,P`).join('\n')}`,
  );
  const { code, stdout, stderr } = await cli.run(...MAILING, '--text', 'Hello.', '--deadline', '1h');
  expect([code, stderr]).toEqual([0, expect.stringContaining('No SMTP server is set')]);
  expect(stdout).toMatch(/Forecast: ends .*, in 2 h.*\nWarning: job 1 will miss its deadline, .*, by 1 h/);
  expect(await cli.text('jobs')).toMatch(/forecast .* \(late\)\nWarning: job 1 will miss its deadline/);
});

test('a body that cannot be used is refused by name, and nothing is enqueued', async ({ cli }) => {
  await cli.write('people.csv', 'email,name\nana@example.edu,Ana\n');
  await cli.write('latin.txt', Buffer.from('caf\xe9', 'latin1'));
  for (const [body, cause] of [
    [['--text-file', 'missing.txt'], 'missing.txt: there is no such file'],
    [['--text-file', 'latin.txt'], 'latin.txt is not text in UTF-8'],
    [['--text', '{{ course }}'], 'course'],
  ] as const) {
    expect(await cli.run(...MAILING, ...body)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  }
  expect(await cli.json('jobs')).toEqual([]);
});

test('a repeated header keeps its values, and a repeated file is refused', async ({ cli }) => {
  const send = ['mail', 'send', '--to', 'ana@example.edu', '--subject', 'Hi', '--text', 'Hello.', '--dry-run'];
  const { headers } = await cli.json(...send, '--header', 'X-Tag: a', '--header', 'X-One: b', '--header', 'X-Tag: c');
  expect(headers).toEqual({ 'X-Tag': ['a', 'c'], 'X-One': 'b' });
  expect((await cli.run(...MAILING, '--to-file', 'more.csv')).stderr).toContain('only once');
});

test("the server's URL keeps the config's signature, and an owner gets one email", async ({ cli, smtp }) => {
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 });
  const dkim = {
    domainName: 'example.edu',
    keySelector: 'mail',
    privateKey: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };
  await cli.write('offpeak.config.mjs', `export default ${JSON.stringify({ mail: { smtp: { dkim } } })};`);
  const owner = 'ops@bücher.example,ops@xn--bcher-kva.example';
  await cli.text('mail', 'send', '--to', 'ana@example.edu', '--subject', 'Hi', '--text', 'Hello.', '--notify', owner);
  await cli.text('cycle');
  expect(smtp.received.map(({ raw }) => raw.split(':')[0])).toEqual(['DKIM-Signature', 'DKIM-Signature']);
});
