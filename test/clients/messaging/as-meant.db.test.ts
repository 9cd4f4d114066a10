import { expect } from 'vitest';
import { makeWorkbook } from '../spreadsheet/make-workbook.js';
import { HELLO, test } from './mail-fixtures.js';

const TO = 'ana@example.edu';
const unfolded = ({ raw }) =>
  raw
    .split('\r\n\r\n')[0]
    .replace(/\r\n(?= )/g, '')
    .split('\r\n');

test('each address in a cell gets its own mail, which names the address that was used', async ({ openMail }) => {
  const { mail } = await openMail();
  const file = `Name,E-mail 1 - Label,E-mail 1 - Value
Ana,Home,mailto:ana@example.edu?subject=Hi
Bo,Work,bo@example.edu ::: bo@bücher.example
,Work,"Ng, Ben <ben@example.edu>; BO@xn--bcher-kva.example; cy@example"
`;
  const preview = await mail.previewMailing({
    recipients: Buffer.from(file),
    subject: '{{ name }}: {{ email }}',
    text: '',
  });
  expect(preview.samples.map(({ subject }) => subject)).toEqual([
    'Ana: ana@example.edu',
    'Bo: bo@example.edu',
    'Bo: bo@bücher.example',
    'Ng, Ben: ben@example.edu',
  ]);
  expect(preview.skipped).toEqual([
    { line: 4, address: 'BO@xn--bcher-kva.example', reason: expect.stringContaining('already on line 3') },
    { line: 4, address: 'cy@example', reason: expect.stringContaining('not an email address') },
  ]);
});

test('a workbook is mailed as it is shown, and a merged address once', async ({ openMail, smtp }) => {
  const { mail } = await openMail();
  const flag = (value) => ({ type: 'b', xml: `<v>${value}</v>` });
  const fee = { number: 1000 / 3, format: '"$"#,##0.00' };
  const rows = [
    ['email', 'owes', 'fee'],
    [TO, flag(1), fee],
    [null, flag(1)],
    ['bo@example.edu', flag(0)],
  ];
  const recipients = makeWorkbook({ One: rows }, { merges: ['A2:A3', 'C2:C4'] });
  await mail.enqueueMailing({ recipients, subject: '{{ fee }} {{#owes}}due{{/owes}}{{^owes}}paid{{/owes}}', text: '' });
  await mail.runCycle();
  expect((await smtp.read()).map(({ subject }) => subject).toSorted()).toEqual(['333.33 due', '333.33 paid']);
});

test("another client's recipient is read like a cell", async ({ openMail, smtp }) => {
  const { mail, offpeak } = await openMail();
  const email = `${TO}; bo@example.edu.`;
  await offpeak.jobs.create({ type: 'mailing' }, async (job) => {
    const wording = { subject: '{{ email }}{{#owes}} owes{{/owes}}', text: '' };
    const template = await mail.storeTemplate(job, wording, ['email', 'owes']);
    await job.add(mail, [{ template, to: { address: email, name: 'Ana' }, values: { email, owes: false } }]);
  });
  await mail.runCycle();
  expect((await smtp.read()).map(({ subject }) => subject).toSorted()).toEqual([TO, 'bo@example.edu']);
});

test('headers that programs read stay readable, and none of their values is dropped', async ({ openMail, smtp }) => {
  const { mail } = await openMail();
  const headers = {
    'List-Unsubscribe': ['<https://bücher.example/u/{{ name }}?a=%20>', 'mailto:leave@bücher.example?subject=zoë'],
    'List-Id': '"Zoë" <news.bücher.example>',
    'List-Help': '<https://example.edu/ë> (Zoë)',
    'X-Tag': ['one', 'two'],
    'X-SMTPAPI': '{"category": "news"}',
    'In-Reply-To': 'first@example.edu',
  };
  await mail.enqueueMailing({ recipients: [{ email: TO, name: 'Zoë Li' }], ...HELLO, headers });
  await mail.runCycle();
  expect(unfolded(smtp.received[0]).filter((line) => /^(List|X|In)-/.test(line))).toEqual([
    'List-Unsubscribe: <https://xn--bcher-kva.example/u/Zo%C3%AB%20Li?a=%20>, <mailto:leave@xn--bcher-kva.example?subject=zo%C3%AB>',
    'List-ID: =?UTF-8?B?Wm/Dqw==?= <news.xn--bcher-kva.example>',
    'List-Help: <https://example.edu/%C3%AB> (=?UTF-8?B?Wm/Dqw==?=)',
    'X-Tag: one',
    'X-Tag: two',
    'X-SMTPAPI: {"category": "news"}',
    'In-Reply-To: <first@example.edu>',
  ]);
});

test.for(['x'.repeat(3000), '📝'.repeat(1500), `a${' '.repeat(2000)}b`, '"'.repeat(3000), 'word '.repeat(600).trim()])(
  'no line is over 998 bytes, and nothing is lost: %#',
  async (long, { openMail, smtp }) => {
    const { mail } = await openMail();
    await mail.enqueueMailing({
      recipients: [{ email: TO, name: long, token: 't'.repeat(3000) }],
      subject: '{{ name }}',
      text: '{{ name }}',
      headers: {
        'X-Note': '{{ name }}',
        'List-Unsubscribe': '<https://example.edu/{{ token }}>',
        'List-Id': '{{ name }} <news.example.edu>',
        References: '<{{ token }}@example.edu>',
      },
      attachments: [{ filename: long.slice(0, 254), content: 'a' }],
    });
    await mail.runCycle();
    const [sent] = smtp.received;
    expect(sent.raw.split('\r\n').filter((line) => Buffer.byteLength(line) > 998)).toEqual([]);
    expect(await smtp.read()).toMatchObject([{ subject: long }]);
    const link = unfolded(sent).find((line) => line.startsWith('List-Unsubscribe'));
    expect(link.replaceAll(' ', '')).toBe(`List-Unsubscribe:<https://example.edu/${'t'.repeat(3000)}>`);
  },
);

test('a body that was misread, or a second List-Id, is refused', async ({ openMail }) => {
  const { mail } = await openMail();
  const text = Buffer.from('Dear Ana', 'utf16le').toString();
  await expect(mail.enqueueMailing({ recipients: [TO], ...HELLO, text })).rejects.toThrow('UTF-16');
  const headers = { 'List-Id': '<a.example.edu>', 'list-id': '<b.example.edu>' };
  await expect(mail.enqueue([{ to: TO, ...HELLO, headers }])).rejects.toThrow('only one List-Id');
});
