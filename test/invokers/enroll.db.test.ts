import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { KINDS, sample } from '../clients/enrollment/school.js';
import { test } from './command-line.js';

async function loadSamples(cli) {
  for (const kind of KINDS) await cli.text('enroll', 'load', kind, sample(kind));
}

test('a roster goes from a dry run to the queue, the list and the email of failed lines', async ({ cli, smtp }) => {
  await loadSamples(cli);
  const dryRun = await cli.text('enroll', 'import', sample('roster'), '--dry-run');
  expect(dryRun).toMatch(/student \("Student ID"\).*8 enrolled.*line 13: unknown student "0917"/s);
  expect(await cli.json('enroll', 'list')).toEqual([]);

  const job = await cli.json('enroll', 'import', sample('roster'), '--notify', 'owner@example.edu');
  await cli.text('cycle', 'enrollment');
  await cli.text('cycle', 'message');
  expect(await cli.json('enroll', 'list', '--offering', 'CHEM-FALL')).toEqual([
    { student: '0041', section: 'CHEM-1' },
    { student: '0042', section: 'CHEM-1' },
  ]);
  expect(smtp.received.map(({ raw }) => raw.includes('roster-failed.csv'))).toEqual([true]);
  expect(await cli.text('enroll', 'failures', String(job.id), '--csv')).toMatch(/^\ufeffline,.*reason\r\n7,'0046,/);
});

test('--now enrolls at once, shows progress, and exits with 1 if a line failed', async ({ cli, directory }) => {
  await cli.write('students.csv', 'Matric\n0041\n0042\n');
  await cli.write('roster.csv', 'Matric\n0041\n\x1b[2J\x1b[Hx\n');
  await cli.text('enroll', 'load', 'students', 'students.csv', '--column', 'student=Matric');
  await cli.text('enroll', 'load', 'sections', sample('sections'));
  const options = ['--column', 'student=Matric', '--offering', 'BIO-FALL', '--campus', 'South', '--now'];

  const { code, stdout, stderr } = await cli.run(
    'enroll',
    'import',
    'roster.csv',
    ...options,
    '--failures',
    'failed.csv',
  );
  expect(code).toBe(1);
  expect(stderr).toContain('100%  2 of 2 lines');
  expect(stdout).toContain('2 lines: 1 enrolled, 0 already enrolled, 0 skipped, 1 failed.');
  expect(stdout).not.toContain('\x1b');
  expect(await readFile(join(directory, 'failed.csv'), 'utf8')).toContain('unknown student');
  expect(await cli.text('enroll', 'list')).toBe('0041\tBIO-3\n');

  expect((await cli.run('enroll', 'import', 'roster.csv', '--now', '--key', 'a')).code).toBe(2);
  expect(await cli.run('enroll', 'import', 'roster.csv')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--column student='),
  });
});

test('copies, mailings and reports are enqueued and scheduled', async ({ cli, smtp }) => {
  await cli.text('enroll', 'load', 'students', sample('students'));
  await cli.text('enroll', 'load', 'sections', sample('sections'));
  await cli.run('enroll', 'import', sample('roster'), '--now');
  const jobs = [
    await cli.json('enroll', 'copy', 'BIO-FALL', 'BIO-SPRING'),
    await cli.json('enroll', 'mail', '--offering', 'SWIM-FALL', '--subject', 'Pool', '--text', 'Hello {{ name }}'),
    await cli.json('enroll', 'logon-report', '--to', 'dean@example.edu'),
    await cli.json('enroll', 'weekly-report', '--run-at', '2d'),
  ];
  expect(jobs.map(({ type }) => type)).toEqual(['offering-copy', 'student-mailing', 'logon-report', 'weekly-report']);
  await cli.text('cycle', 'student-list');
  await cli.text('cycle');
  expect(smtp.received.flatMap(({ to }) => to).sort()).toEqual([
    'dean@example.edu',
    'hana@example.edu',
    'registry@example.edu',
  ]);
  expect(await cli.json('enroll', 'list', '--offering', 'BIO-SPRING')).toHaveLength(5);

  const on = await cli.json('enroll', 'schedule', '--weekly-report', 'on', '--logon-report', 'dean@example.edu');
  expect(on).toEqual({ weeklyReport: true, logonReportTo: ['dean@example.edu'] });
  expect(await cli.json('enroll', 'schedule', '--logon-report', 'off')).toEqual({ ...on, logonReportTo: [] });
});

test('--drops moves a student, and every load and import names its columns', async ({ cli }) => {
  await cli.write('people.csv', 'student,role,Shoe\n0041,student,38\n0099,guardian,44\n');
  await cli.write('moves.csv', 'student,section,Action,Active\n0041,BIO-1,Add,?\n0041,BIO-1,RX,?\n0041,BIO-2,Add,?\n');
  expect(await cli.text('enroll', 'load', 'students', 'people.csv')).toMatch(/Not used: Shoe.*1 line left out/s);
  await cli.text('enroll', 'load', 'sections', sample('sections'));
  const options = ['--drops', '--read-as', 'RX=dropped', '--ignore', 'Active'];
  expect(await cli.text('enroll', 'import', 'moves.csv', ...options)).toMatch(/status \("Action"\)\nNot used: Active/);
  await cli.text('cycle', 'enrollment');
  expect(await cli.text('enroll', 'failures', '1')).toContain('2 enrolled, 0 already enrolled, 1 dropped');
  expect(await cli.text('enroll', 'list')).toBe('0041\tBIO-2\n');
});
