import { expect } from 'vitest';
import { createAdmin } from '../../admin/index.js';
import { MessageQueue } from '../../clients/messaging/index.js';
import { HELLO } from '../clients/messaging/mail-fixtures.js';
import { apiAt, PASSWORD, refusal, test, TOKEN } from './admin-fixtures.js';

test('suppressions are added, imported, paged, exported and removed', async ({ site: { api } }) => {
  const ana = { address: 'ana@example.edu', list: 'news' };
  expect((await api('POST', '/api/suppressions', { ...ana, reason: 'asked' })).body).toEqual({ added: true });
  expect(await api('POST', '/api/suppressions', { address: 'ana' })).toMatchObject(refusal(400, 'INVALID_ARGUMENT'));
  const imported = await api(
    'POST',
    '/api/suppressions/import?reason=old&column.email=Who',
    Buffer.from('Id,Who\n1,bo@example.edu\n2,bad\n'),
  );
  expect(imported.body).toMatchObject({ added: 1, skipped: [{ line: 3 }] });

  const first = (await api('GET', '/api/suppressions?limit=1')).body;
  expect(first.suppressions).toMatchObject([{ address: 'bo@example.edu', list: null, reason: 'old' }]);
  expect((await api('GET', `/api/suppressions?after=${first.next}`)).body).toMatchObject({
    suppressions: [ana],
    next: null,
  });
  expect((await api('GET', '/api/suppressions.csv?list=news')).body).toMatch(
    /since\r\nana@example.edu,news,asked,2027\S+\r\n$/,
  );
  expect((await api('POST', '/api/suppressions/remove', ana)).body).toEqual({ removed: true });
  expect((await api('GET', '/api/suppressions?address=ANA@example.edu')).body.suppressions).toEqual([]);
});

test('a mailing names its sender and its list', async ({ openMail, listen, smtp }) => {
  const news = new MessageQueue({
    name: 'news',
    smtp: smtp.url,
    from: 'news@example.edu',
    publicUrl: 'https://example.edu',
  });
  const { offpeak } = await openMail({ queues: [news] });
  const api = apiAt(await listen(createAdmin(offpeak, { password: PASSWORD, token: TOKEN })));
  const mailing = { ...HELLO, recipients: ['ana@example.edu'], list: 'sport', from: 'coach@example.edu' };
  const unknown = await api('POST', '/api/mailings', { mailing: { ...mailing, sender: 'nws' } });
  expect(unknown.body.error.message).toContain('The senders are: message, news.');
  await api('POST', '/api/mailings', { mailing: { ...mailing, sender: 'news' } });
  await news.runCycle();
  expect(smtp.received).toMatchObject([
    { from: 'coach@example.edu', raw: expect.stringContaining('<sport.example.edu>') },
  ]);
});
