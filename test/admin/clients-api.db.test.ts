import { readFile } from 'node:fs/promises';
import { expect } from 'vitest';
import { loadRegistrar, refusal, sample, test } from './admin-fixtures.js';

const FILE = 'Email;Name\nana@example.edu;Ana\nnobody;Bo\n';
const MAILING = {
  recipients: { fileName: 'people.csv', base64: Buffer.from(FILE).toString('base64') },
  subject: 'Hello, {{ name }}',
  text: 'Welcome.',
};

test('a mailing is previewed, tested and sent', async ({ site: { api, mail }, smtp }) => {
  expect((await api('POST', '/api/mailings/preview', { mailing: MAILING })).body).toMatchObject({
    recipientCount: 1,
    samples: [{ to: 'ana@example.edu', subject: 'Hello, Ana' }],
    skipped: [{ line: 3 }],
  });
  const send = () => api('POST', '/api/mailings', { mailing: MAILING }, { 'Idempotency-Key': 'welcome' });
  expect([(await send()).status, (await send()).status]).toEqual([201, 200]);
  await api('POST', '/api/mailings/test', { mailing: MAILING, to: 'me@example.edu' });
  await mail.runCycle();
  expect(smtp.recipients.sort()).toEqual(['ana@example.edu', 'me@example.edu']);
});

test("a mailing cannot name one of the server's files", async ({ site: { api } }) => {
  const mailing = { ...MAILING, recipients: sample('mail/recipients.csv') };
  expect(await api('POST', '/api/mailings/preview', { mailing })).toMatchObject(refusal(400, 'INVALID_ARGUMENT'));
});

test('a roster is previewed and imported, and its failed lines come back as a file', async ({ site }) => {
  const { api, enrollment, offpeak } = site;
  await loadRegistrar(enrollment);
  const roster = await readFile(sample('enrollment/roster.csv'));
  const preview = (await api('POST', '/api/rosters/preview', roster)).body;
  expect(preview.samples[0]).toMatchObject({ line: 2, values: { student: '0041', section: 'BIO-1' } });
  expect(preview.counts.failed).toBeGreaterThan(0);
  expect(await offpeak.jobs.list()).toEqual([]);

  const { id, title } = (await api('POST', '/api/rosters?fileName=fall.csv&notify=ops@example.edu', roster)).body;
  expect(title).toContain('fall.csv');
  for (const queue of enrollment.queues) await queue.runCycle();
  expect((await offpeak.jobs.get(id)).counts.failed).toBe(preview.counts.failed);
  const [{ files }] = (await api('GET', `/api/jobs/${id}/reports`)).body.reports;
  expect((await api('GET', `/api/jobs/${id}/reports/${encodeURIComponent(files[0])}`)).body).toContain('0917');
});

test('a roster that cannot be read is refused by its own name, until its columns are given', async ({
  site: { api },
}) => {
  const odd = Buffer.from('Who,Where\n0041,BIO-1\n');
  expect((await api('POST', '/api/rosters?fileName=odd.csv', odd)).body.error).toMatchObject({
    code: 'INVALID_FILE',
    message: expect.stringMatching(/^odd\.csv/),
  });
  const mapped = await api('POST', '/api/rosters/preview?column.student=Who&column.section=Where', odd);
  expect(mapped.body.columns).toEqual({ student: 'Who', section: 'Where' });
  const asForm = await api('POST', '/api/rosters', odd, { 'Content-Type': 'multipart/form-data; boundary=x' });
  expect(asForm).toMatchObject(refusal(415, 'UNSUPPORTED_TYPE'));
});

test('a roster drops students only when the query asks for it', async ({ site: { api, enrollment } }) => {
  await loadRegistrar(enrollment);
  const moves = Buffer.from('student,section,action,active\n0041,BIO-1,add,?\n0041,BIO-1,RX,?\n');
  const query = 'readAs=RX%3Ddropped&ignore=active';
  expect((await api('POST', `/api/rosters/preview?${query}&drops=false`, moves)).body.counts.skipped).toBe(1);
  const job = (await api('POST', `/api/rosters?${query}&drops=true`, moves)).body;
  expect(job).toMatchObject({ columns: { status: 'action' }, ignoredColumns: ['active'] });
  for (const queue of enrollment.queues) await queue.runCycle();
  expect((await enrollment.summary(job.id)).counts).toMatchObject({ enrolled: 1, dropped: 1 });
});
