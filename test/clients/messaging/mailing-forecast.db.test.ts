import { expect } from 'vitest';
import { HELLO, people, test } from './mail-fixtures.js';

const LATER = new Date('2030-01-07T09:00:00Z');
const BIG = { 'big.example': { maxPerHour: 2 } };
const recipients = people(30).map((address, at) => (at % 2 ? address : address.replace('example.edu', 'BIG.example')));

test.for([
  ['behind another', {}, {}],
  ['ahead of another', {}, { priority: 5 }],
  ['that starts later and is late', {}, { runAt: LATER, deadline: LATER }],
  ['that waits for another', {}, { priority: 5, after: [1] }],
  ['held by a domain', { groups: BIG }, { priority: 5 }],
] as const)(
  'a mailing %s is forecast alike before and after it is enqueued',
  async ([, limits, options], { openMail }) => {
    const { mail, offpeak } = await openMail({ profile: [{ maxPerHour: 10, ...limits }] });
    await mail.enqueueMailing({ ...HELLO, recipients: people(40) });
    const { forecast } = await mail.previewMailing({ ...HELLO, recipients }, options);
    expect(await offpeak.jobs.list()).toHaveLength(1);

    const { id } = await mail.enqueueMailing({ ...HELLO, recipients }, options);
    expect(forecast.finishesAt).toBeInstanceOf(Date);
    expect({ ...forecast, jobId: id }).toEqual(await offpeak.jobs.forecast(id));
  },
);

test('a preview says why a mailing would never end, and refuses what enqueueing would', async ({ openMail }) => {
  const { mail, offpeak } = await openMail();
  const mailing = { ...HELLO, recipients };
  await mail.pause();
  expect((await mail.previewMailing(mailing, {})).forecast).toMatchObject({
    finishesAt: null,
    reason: expect.stringContaining('paused'),
  });
  await expect(mail.previewMailing(mailing, { after: [7] })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(offpeak.jobs.forecastNew(mail, [{ count: 0.5 }])).rejects.toThrow('count');
});
