import { expect } from 'vitest';
import { MessageQueue } from '../../../clients/messaging/index.js';
import { recordingQueue } from '../../support/recording-queue.js';
import { countRows, FROM, HELLO, OWNER, people, test } from './mail-fixtures.js';

const subjects = async (mail, address, filter?) => (await mail.find(address, filter)).map(({ subject }) => subject);

test("finds a person's mails of every job and sender, newest first, and shows them", async ({ openMail, smtp }) => {
  const other = new MessageQueue({ name: 'news', smtp: smtp.url, from: 'news@example.edu' });
  const { mail } = await openMail({ queues: [other], publicUrl: 'https://app.example.edu' });
  smtp.script.recipient = (address) => (address === 'ben@example.edu' ? '550 5.1.1 No such user' : undefined);
  const recipients = [
    { email: 'Ana@example.edu', name: 'Ana' },
    { email: 'ben@example.edu', name: 'Ben' },
    { email: 'diana@example.edu', name: 'D' },
  ];
  const wording = {
    subject: 'For {{ name }}',
    html: '<p>Dear {{ name }}</p>',
    attachments: [{ filename: 'a.txt', content: 'abc' }],
  };
  await mail.enqueueMailing({ recipients, list: 'news', ...wording }, { notify: OWNER });
  await mail.runCycle();
  await mail.runCycle();
  await other.enqueue([{ to: 'cy@example.edu', bcc: 'ana@example.edu', subject: 'As {{ written }}', text: 'Hi' }]);

  const found = await mail.find('ANA@example.edu');
  expect(found).toMatchObject([
    { sender: 'news', subject: 'As {{ written }}', state: 'pending', reply: null },
    { sender: 'message', subject: 'For Ana', state: 'succeeded', reply: expect.stringMatching(/^250/) },
  ]);
  expect(await subjects(mail, 'ana@example.edu', { before: found[0].taskId })).toEqual(['For Ana']);
  expect(await mail.find('ben@example.edu')).toMatchObject([
    { state: 'failed', reply: expect.stringContaining('No such') },
  ]);
  expect(await mail.find('an_@example.edu')).toEqual([]);

  const shown = await mail.show(found[1].taskId);
  expect(shown).toMatchObject({
    html: '<p>Dear Ana</p>',
    text: 'Dear Ana',
    attachments: [{ filename: 'a.txt', bytes: 3 }],
  });
  expect(shown.headers).toContainEqual({ name: 'From', value: FROM });
  expect(shown.headers).toContainEqual({
    name: 'List-Unsubscribe',
    value: '<https://app.example.edu/unsubscribe/test-mail>',
  });
  expect((await mail.show(found[0].taskId)).headers).toContainEqual({ name: 'From', value: 'news@example.edu' });
  const [notice] = await mail.find(OWNER);
  expect(await mail.show(notice.taskId)).toMatchObject({
    subject: notice.subject,
    text: expect.stringContaining('No such'),
  });
  await expect(mail.find('ana')).rejects.toThrow('not an email address');
  await expect(mail.show(999_999)).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('the answer is the same before and after the hourly index, and as jobs grow', async ({ openMail, clock }) => {
  const { queue } = recordingQueue();
  const { mail, offpeak } = await openMail({ queues: [queue] });
  const ZOE = 'zoë@bücher.example';
  const to = (address, subject) => [{ to: address, subject, text: 'Hi' }];
  await mail.enqueue(to('ZOË@xn--bcher-kva.example', 'ended'));
  await mail.runCycle();
  await offpeak.runScheduled('hourly');
  expect(await countRows(offpeak, 'offpeak_recipients')).toEqual([0]);

  const large = await mail.enqueue([...people(5000).map((to) => ({ to, ...HELLO })), ...to(ZOE, 'large')], {
    sealed: false,
  });
  const small = await mail.enqueue(to(ZOE, 'small'), { sealed: false });
  await queue.enqueue(Array.from({ length: 600 }, (_, at) => ({ name: `n${at}` })));
  expect(await subjects(mail, ZOE)).toEqual(['small', 'large', 'ended']);
  clock.advance({ hours: 1 });
  expect((await offpeak.runScheduled('hourly')).failures).toEqual([]);
  expect(await countRows(offpeak, 'offpeak_recipients')).toEqual([5003]);
  expect(await subjects(mail, ZOE)).toEqual(['small', 'large', 'ended']);

  await mail.add(large.id, to(ZOE, 'large, later'));
  await mail.add(small.id, to(ZOE, 'small, later'));
  const all = ['small, later', 'large, later', 'small', 'large', 'ended'];
  expect(await subjects(mail, ZOE)).toEqual(all);
  for (const { id } of [large, small]) await offpeak.jobs.cancel(id);
  clock.advance({ hours: 1 });
  await offpeak.runScheduled('hourly');
  expect(await subjects(mail, ZOE)).toEqual(all);
  expect(await subjects(mail, ZOE, { limit: 2 })).toEqual(all.slice(0, 2));

  clock.advance({ days: 400 });
  await offpeak.runScheduled('hourly');
  expect(await mail.find(ZOE)).toEqual([]);
  expect(await countRows(offpeak, 'offpeak_recipients')).toEqual([1]);
});
