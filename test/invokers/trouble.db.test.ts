import { expect, onTestFinished, vi } from 'vitest';
import { warnOfTrouble } from '../../invokers/terminal/trouble.js';
import { HELLO, people, test } from '../clients/messaging/mail-fixtures.js';

test.for([
  ['recipient', '550 5.7.1 Zugang gesperrt'],
  ['connect', '554 5.3.2 Go away'],
])('of two hosts, one says once a day that mail is down at %s', async ([stage, reply], { openMail, smtp, clock }) => {
  const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => stderr.mockRestore());
  const hosts = [await openMail(), await openMail()];
  for (const { offpeak } of hosts) warnOfTrouble(offpeak);
  smtp.script[stage] = () => reply;
  await hosts[0].mail.enqueueMailing({ recipients: people(2), ...HELLO });

  const remindersAfter = async (minutes) => {
    clock.advance({ minutes });
    stderr.mockClear();
    await Promise.all(hosts.map(({ offpeak }) => offpeak.runScheduled('minutely')));
    return stderr.mock.calls.map(([line]) => String(line)).filter((line) => line.includes('has been down since'));
  };
  for (const minutes of [0, 59]) expect(await remindersAfter(minutes)).toEqual([]);
  expect(await remindersAfter(15)).toEqual([expect.stringContaining(reply)]);
  for (const minutes of [1, 23 * 60]) expect(await remindersAfter(minutes)).toEqual([]);
  expect(await remindersAfter(120)).toHaveLength(1);
  smtp.script = {};
  expect(await remindersAfter(24 * 60)).toEqual([]);
  expect(smtp.received).toHaveLength(2);
});
