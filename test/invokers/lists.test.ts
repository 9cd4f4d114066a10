import { expect, onTestFinished } from 'vitest';
import { startSmtpServer } from '../support/smtp-server.js';
import { test } from './command-line.js';

test("a second sender's mailing skips the suppressed, and its link works without the console", async ({
  cli,
  smtp,
}) => {
  const other = await startSmtpServer();
  onTestFinished(() => other.close());
  const sender = { name: 'newsletter', smtp: other.url, from: 'news@example.edu' };
  await cli.write('offpeak.config.mjs', `export default { mail: [${JSON.stringify(sender)}] };`);
  await cli.write('people.csv', 'email\nana@example.edu\nbo@example.edu\ncy@example.edu\n');
  await cli.write('left.csv', 'Id,Who\n1,Bo@example.edu\n');
  const server = cli.start('serve', '--unsubscribe-only', '--port', '0');
  const [url] = await server.output(/http\S+/);
  cli.env.OFFPEAK_PUBLIC_URL = url;
  expect((await fetch(`${url}login`)).status).toBe(404);

  expect(
    await cli.json('mail', 'suppressions', 'import', 'left.csv', '--list', 'news', '--column', 'email=Who'),
  ).toMatchObject({ added: 1 });
  await cli.text('mail', 'suppressions', 'add', 'cy@example.edu', '--reason', 'asked');
  const words = ['--subject', 'News', '--text', '{{ unsubscribe_url }}', '--notify', 'ops@example.edu'];
  await cli.text('mail', 'send', '--sender', 'newsletter', '--list', 'news', '--to-file', 'people.csv', ...words);
  await cli.text('cycle');
  await cli.text('cycle');
  expect([other.recipients, smtp.recipients]).toEqual([['ana@example.edu'], ['ops@example.edu']]);

  await fetch((await other.read())[0].text.trim(), { method: 'POST' });
  expect(await cli.text('mail', 'suppressions', 'list', '--list', 'news')).toMatch(
    /^ana@example.edu +news .* unsubscribed$/m,
  );
  expect(await cli.run('mail', 'suppressions', 'remove', 'bo@example.edu')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('It stays suppressed for the list news.'),
  });
  expect(await cli.text('mail', 'suppressions', 'export')).toContain('cy@example.edu,,asked,');
});
