import { expect } from 'vitest';
import { HELLO, OWNER, people, test } from './mail-fixtures.js';

const BLOCKED = '550 5.7.1 Zugang gesperrt';
const at = (domain, count) => Array.from({ length: count }, (_, n) => `q${n}@${domain}`);
const scattered = (count) => Array.from({ length: count }, (_, n) => `s@school${n}.example.org`);
const refuse = (addresses, reply) => (address) => (addresses.includes(address) ? reply : undefined);
const countsOf = async (offpeak, job) => (await offpeak.jobs.get(job.id)).counts;
const errorsOf = async (offpeak) =>
  (await offpeak.doctor()).filter(({ check, level }) => check === 'queue message' && level === 'error');

/** Runs a cycle whenever one has something to do, as cron would, taking turns among the queues. */
async function runFor(minutes, clock, ...queues) {
  const end = +clock.now() + minutes * 60_000;
  for (let turn = 0; +clock.now() < end; turn++) {
    const { nextRunAt } = await queues[turn % queues.length].runCycle();
    clock.set(new Date(Math.min(end, Math.max(+clock.now() + 60_000, +(nextRunAt ?? end)))));
  }
}

test.for([
  ['one domain', people(50), 'recipient', {}],
  ['many domains', scattered(12), 'recipient', { maxAttempts: 1 }],
  ['two recipients, after the body', people(2), 'body', {}],
  ['one mail a cycle', people(6), 'recipient', { profile: [{ name: 'slow', maxPerSession: 1, maxPerHour: 10 }] }],
])('a block of three hours fails nobody: %s', async ([, recipients, stage, options], { openMail, smtp, clock }) => {
  const [{ mail, offpeak }, other] = [await openMail(options), await openMail(options)];
  smtp.script[stage] = () => BLOCKED;
  const job = await mail.enqueueMailing({ recipients, ...HELLO }, { notify: OWNER });
  await runFor(180, clock, mail, other.mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 0, succeeded: 0 });
  expect(await errorsOf(offpeak)).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining(BLOCKED) }),
  );

  smtp.script = {};
  await runFor(120, clock, mail, other.mail);
  expect(smtp.recipients.toSorted()).toEqual([...recipients, OWNER].toSorted());
  expect(await errorsOf(offpeak)).toEqual([]);
});

test.for(['550 Stundenkontingent aufgebraucht', '550 Account quota exceeded'])(
  'the quota "%s" fails nobody',
  async (reply, { openMail, smtp, clock }) => {
    const { mail, offpeak } = await openMail();
    let left;
    smtp.script.recipient = () => (left-- > 0 ? undefined : reply);
    const job = await mail.enqueueMailing({ recipients: people(19), ...HELLO });
    for (let hour = 0; hour < 6; hour++) {
      left = 6;
      await runFor(60, clock, mail);
    }
    expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 19 });
  },
);

test.for([
  ['dead addresses', scattered(30), '550 5.1.1 No such user'],
  ['dead addresses, in words that we do not know', scattered(30), '550 Nie ma takiego konta'],
  ['a domain with a policy', at('strict.example.org', 25), '550 5.7.1 Refused by local policy'],
  ['a domain that blocks us', at('strict.example.org', 25), '554 5.7.1 Client host rejected: Access denied'],
])('%s fail, and the others go in the same cycle', async ([, refused, reply], { openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail();
  smtp.script.recipient = refuse(refused, reply);
  const job = await mail.enqueueMailing({ recipients: [...refused, ...people(10)], ...HELLO });
  expect(await mail.runCycle()).toMatchObject({ succeeded: 10 });
  await runFor(15, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 10, failed: refused.length });
});

test.for([
  ['a domain that ends the mailing fails within hours', people(3), 25],
  ['a block that begins within the last domain fails nobody', ['first@STRICT.example.org', ...people(2)], 0],
])('%s', async ([, accepted, failed], { openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail({ profile: undefined });
  const refused = at('strict.example.org', 25);
  smtp.script.recipient = refuse(refused, BLOCKED);
  const job = await mail.enqueueMailing({ recipients: [...accepted, ...refused], ...HELLO });
  await runFor(3, clock, mail);
  clock.advance({ hours: 3 });
  await runFor(4, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 3, failed: 0 });
  clock.advance({ hours: 2 });
  await runFor(4, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 3, failed });
});

test.for([1, 5])(
  'a server that takes only its own domain fails nobody, in any language, %i at once',
  async (concurrency, { openMail, smtp, clock }) => {
    const { mail, offpeak } = await openMail({ profile: undefined, concurrency });
    smtp.script.recipient = refuse(scattered(12), '550 5.7.1 Weiterleitung verweigert');
    const job = await mail.enqueueMailing({ recipients: [...scattered(12), ...people(5)], ...HELLO });
    await runFor(90, clock, mail);
    expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 5, failed: 0 });
    smtp.script = {};
    await runFor(120, clock, mail);
    expect(await countsOf(offpeak, job)).toMatchObject({ succeeded: 17 });
  },
);

test('refused mail that waits leaves allowance for a new message', async ({ openMail, smtp, clock }) => {
  const { mail } = await openMail({ profile: undefined });
  const refused = at('strict.example.org', 25);
  smtp.script.recipient = refuse(refused, BLOCKED);
  await mail.enqueueMailing({ recipients: refused, ...HELLO });
  await runFor(30, clock, mail);
  await mail.enqueue([{ to: OWNER, ...HELLO }]);
  expect(await mail.runCycle()).toMatchObject({ succeeded: 1 });
});

test('under a slow profile, second tries do not keep the others from their turn', async ({ openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail({ profile: [{ name: 'slow', maxPerHour: 12, spread: true }] });
  const refused = at('strict.example.org', 10);
  smtp.script.recipient = refuse(refused, BLOCKED);
  const job = await mail.enqueueMailing({ recipients: [...refused, ...people(5)], ...HELLO });
  await runFor(4 * 60, clock, mail);
  expect(smtp.received).toHaveLength(5);
  await runFor(8 * 60, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 10 });
});

test.for([1, 3, 30])('a refusal that stands alone among %i fails at once', async (count, { openMail, smtp }) => {
  const { mail, offpeak } = await openMail();
  const paused = await mail.enqueueMailing({ recipients: at('paused.example.org', 2), ...HELLO });
  await offpeak.jobs.pause(paused.id);
  smtp.script.recipient = refuse(people(1), BLOCKED);
  await mail.enqueueMailing({ recipients: people(count), ...HELLO });
  expect(await mail.runCycle()).toMatchObject({ succeeded: count - 1, failed: 1 });
});

test('ten neighbours that are not relayed hold nobody up, and the job ends', async ({ openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail();
  const recipients = people(40);
  smtp.script.recipient = refuse(recipients.slice(5, 15), '454 4.7.1 Relay access denied');
  const job = await mail.enqueueMailing({ recipients, ...HELLO });
  expect(await mail.runCycle()).toMatchObject({ succeeded: 30 });
  await runFor(80 * 60, clock, mail);
  expect(await offpeak.jobs.get(job.id)).toMatchObject({ state: 'failed', counts: { failed: 10 } });
});

test('with nobody else to try they fail after three days, and the owner is told later', async ({
  openMail,
  smtp,
  clock,
}) => {
  const { mail, offpeak } = await openMail();
  smtp.script.recipient = () => BLOCKED;
  const job = await mail.enqueueMailing({ recipients: people(2), ...HELLO }, { notify: OWNER });
  await runFor(71 * 60, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 0 });
  await runFor(5 * 60, clock, mail);
  const failure = { message: `The mail server refused the recipient: ${BLOCKED}` };
  expect(await offpeak.jobs.tasks(job.id, { states: ['failed'] })).toMatchObject([failure, failure]);

  await offpeak.jobs.retry(job.id);
  await runFor(10, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 0 });
  smtp.script = {};
  await runFor(60, clock, mail);
  expect((await smtp.read(OWNER)).map(({ subject }) => subject).join()).toContain('0 of 2');
});

test('a block that never lifts ends a large mailing too, and the server is spared', async ({
  openMail,
  smtp,
  clock,
}) => {
  const { mail, offpeak } = await openMail();
  let tries = 0;
  smtp.script.recipient = () => (tries++, BLOCKED);
  const job = await mail.enqueueMailing({ recipients: scattered(60), ...HELLO });
  await runFor(60, clock, mail);
  expect(tries).toBeLessThan(30);
  clock.advance({ days: 3 });
  await runFor(30, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 60 });
});

test('a completion email that alone is refused is kept', async ({ openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail();
  smtp.script.recipient = refuse([OWNER], BLOCKED);
  await mail.enqueueMailing({ recipients: people(1), ...HELLO }, { notify: OWNER });
  await runFor(45, clock, mail);
  expect(await errorsOf(offpeak)).toHaveLength(1);
  smtp.script = {};
  await runFor(30, clock, mail);
  expect(smtp.recipients).toEqual([...people(1), OWNER]);
});

test.for([
  [{}, 23, 75],
  [{ maxAttempts: 4 }, 4, 1],
  [{ retryDelays: [3600] }, 3, 2],
])(
  'with %j a deferred mail has %i tries in %i hours',
  async ([options, attempts, hours], { openMail, smtp, clock }) => {
    const { mail, offpeak } = await openMail(options);
    smtp.script.recipient = () => '451 4.3.0 Not now';
    const job = await mail.enqueueMailing({ recipients: people(1), ...HELLO });
    await runFor(100 * 60, clock, mail);
    const [task] = await offpeak.jobs.tasks(job.id);
    expect(task).toMatchObject({ state: 'failed', attempts });
    expect(Math.floor((task.endedAt - job.createdAt) / 3_600_000)).toBe(hours);
  },
);

test.for(['connect', 'sender', 'body'])(
  'too many connections at %s: fewer are used',
  async (stage, { openMail, smtp }) => {
    const { mail } = await openMail();
    smtp.script[stage] = () =>
      smtp.openConnections > 2 ? '432 4.3.2 Concurrent connections limit exceeded' : undefined;
    await mail.enqueueMailing({ recipients: people(20), ...HELLO });
    expect(await mail.runCycle()).toMatchObject({ started: 20, succeeded: 20 });
    expect(smtp.received).toHaveLength(20);
  },
);

test.for([
  ['the job', ({ offpeak, job }) => offpeak.jobs.pause(job.id), ({ offpeak, job }) => offpeak.jobs.resume(job.id)],
  ['the queue', ({ mail }) => mail.pause(), ({ mail }) => mail.resume()],
  ['the queue, for a set time', ({ mail, until }) => mail.pause({ until }), () => undefined],
])('the days for which %s is paused are not among the three', async ([, pause, resume], { openMail, smtp, clock }) => {
  const { mail, offpeak } = await openMail();
  smtp.script.recipient = () => BLOCKED;
  const job = await mail.enqueueMailing({ recipients: people(3), ...HELLO });
  await runFor(24 * 60, clock, mail);
  const scene = { mail, offpeak, job, until: new Date(+clock.now() + 4 * 86_400_000) };
  await pause(scene);
  clock.set(scene.until);
  await resume(scene);
  await runFor(47 * 60, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 0, pending: 3 });
  await runFor(2 * 60, clock, mail);
  expect(await countsOf(offpeak, job)).toMatchObject({ failed: 3 });
});
