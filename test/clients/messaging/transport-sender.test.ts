import { expect, onTestFinished, test, vi } from 'vitest';
import { TransportSender } from '../../../clients/messaging/smtp/transport-sender.js';

test('a transport that never answers leaves the mail uncertain', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const sending = new TransportSender({ sendMail: () => new Promise(() => {}) }).send(() => ({}));
  await vi.advanceTimersByTimeAsync(5 * 60_000);
  expect(await sending).toEqual({ kind: 'uncertain', reason: expect.stringContaining('no answer in 5 minutes') });
});

test('mail waits for a transport whose key cannot sign', async () => {
  const dkim = { domainName: 'example.edu', keySelector: 'news', privateKey: 'not a key' };
  const outcome = await new TransportSender({ jsonTransport: true, dkim }).send(() => ({}));
  expect(outcome).toEqual({ kind: 'outage', reason: expect.stringContaining('dkim.privateKey cannot be read') });
});
