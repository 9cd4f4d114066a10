import { text as readAll } from 'node:stream/consumers';
import fc from 'fast-check';
import MailComposer from 'nodemailer/lib/mail-composer';
import { expect, test } from 'vitest';
import { writeShortMailAtOnce } from '../../../clients/messaging/smtp/short-mail.js';

const FIXED = { from: 'a@example.edu', to: 'b@example.edu', messageId: '<1@example.edu>', date: new Date(0) };

async function written(mail, plugin?): Promise<string> {
  const message = new MailComposer({ ...FIXED, baseBoundary: 'b', ...mail }).compile();
  plugin?.({ message }, () => {});
  const whole = await readAll(message.createReadStream());
  expect(whole).not.toMatch(/[^\r\n]{79}/);
  // Soft line breaks may fall elsewhere, and the connection ends the last line if the message does not.
  return whole.replace(/\r?\n?$/, '').replaceAll(/=\r\n/g, '');
}

const piece = fc.constantFrom('word', ' ', '\t', '\n', '\r\n', '\r', '.', '=', 'é', '日本語', '🙂', 'x'.repeat(70));
const body = fc.option(fc.string({ unit: piece, maxLength: 60, size: 'max' }), { nil: undefined });

test('a short mail is written just as nodemailer would write it', async () => {
  await fc.assert(
    fc.asyncProperty(fc.record({ text: body, html: body }), async (mail) => {
      expect(await written(mail, writeShortMailAtOnce)).toBe(await written(mail));
    }),
    { numRuns: 200 },
  );
});

test.for([{ text: 'x'.repeat(20_000) }, { text: 'x', attachments: [{ content: Buffer.from('x') }] }])(
  'any other is left to nodemailer',
  (mail) => {
    const message = new MailComposer(mail).compile();
    writeShortMailAtOnce({ message }, () => {});
    expect(Object.hasOwn(message, 'createReadStream')).toBe(false);
  },
);
