import { expect, test } from 'vitest';
import { Template } from '../../../clients/messaging/mailing/template.js';

test('a placeholder matches its column in any case and spacing', async () => {
  const template = await Template.compile({
    subject: '{{ First Name }}, {{first_name}}, {{ firstName }}',
    text: '{{ Prénom }}',
  });
  expect([...template.placeholders.values()]).toEqual(['First Name', 'Prénom']);
  expect(template.render({ firstname: 'Ana', prénom: 'Zoë' })).toMatchObject({ subject: 'Ana, Ana, Ana', text: 'Zoë' });
});

test('a value is escaped in HTML, kept in text, and put on one line in headers', async () => {
  const template = await Template.compile({
    subject: '{{a}}',
    text: '{{a}}',
    html: '<p>{{a}}</p>',
    headers: { 'X-A': '{{a}}' },
  });
  expect(template.render({ a: `<b x='"'>&\r\n{{a}}` })).toEqual({
    subject: `<b x='"'>& {{a}}`,
    text: `<b x='"'>&\r\n{{a}}`,
    html: '<p>&lt;b x=&#39;&quot;&#39;&gt;&amp;\r\n{{a}}</p>',
    headers: { 'X-A': `<b x='"'>& {{a}}` },
  });
});

test('a section depends on whether its column is empty', async () => {
  const template = await Template.compile({
    subject: 'Dear {{#name}}{{name}}{{/name}}{{^name}}student{{/name}}{{! note }}',
  });
  expect(template.render({ name: 'Ana' }).subject).toBe('Dear Ana');
  expect(template.render({ name: '' }).subject).toBe('Dear student');
});

test.each([
  ...['false', 'FALSE', 'FALSCH', ' '].map((value) => [value, 'no', 'no']),
  ...['0', '0.00', '$0.00', 'No', 'n'].map((value) => [value, 'no', value]),
  ...['true', '0.01', '10', 'Nora'].map((value) => [value, 'yes', value]),
])('%j as a mere condition gives %j, and %j where it is shown', async (owes, asCondition, asValue) => {
  const subject = async (inner) =>
    (await Template.compile({ subject: `{{#owes}}${inner}{{/owes}}{{^owes}}no{{/owes}}` })).render({ owes }).subject;
  expect([await subject('yes'), await subject('{{ owes }}')]).toEqual([asCondition, asValue]);
});

test('a name that every object has is a column like any other', async () => {
  expect((await Template.compile({ subject: '[{{ constructor }}]' })).render({}).subject).toBe('[]');
});

test.each([
  ['{{ name', 'Unclosed tag'],
  ['{{#name}}', 'Unclosed section "name"'],
  ['{{{ name }}}', '{{{ name }}} is not supported'],
  ['{{> footer }}', '{{> footer }} is not supported'],
  ['{{ }}', '{{ }} is not supported'],
])('%s is refused', async (html, cause) => {
  await expect(Template.compile({ subject: 'Hello', html })).rejects.toThrow(
    `The template's html cannot be read. ${cause}.`,
  );
});
