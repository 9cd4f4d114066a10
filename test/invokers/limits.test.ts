import { expect } from 'vitest';
import { items, recordingQueue } from '../support/recording-queue.js';
import { test } from './command-line.js';

const words = (line: string): string[] => line.split(' ');

test('windows, groups and the reserve are set flag by flag, and explained', async ({ cli, smtp }) => {
  const set = (flags: string) => words(`profile set message default ${flags}`);
  await cli.text(...set('--max-per-hour none --max-per 15m=100 --max-per 7d=5 --reserve-percent 10'));
  await cli.text(...set('--per-group --max-per-hour 1 --max-running 1'));
  expect(await cli.text(...set('--group a.test --max-per-hour 2'))).toContain('"a.test" (2 an hour, 1 at once)');
  const [entry] = (await cli.json(...set('--max-per 7d=none'))).profile;
  expect([entry.maxPer, entry.perGroup]).toEqual([{ '15m': 100 }, { maxPerHour: 1, maxRunning: 1 }]);
  expect(await cli.run(...set('--per-group --rank 2'))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"rank"'),
  });

  await cli.write('to.csv', 'email\nana@a.test\nben@a.test\ncy@a.test\ndee@b.test\n');
  expect(await cli.text(...words('pause message --group b.test'))).toContain('"b.test" of message is paused');
  await cli.text(...words('mail send --to-file to.csv --subject Hi --text Hi --urgent'));
  await cli.text('cycle');
  expect(await cli.text('status')).toMatch(/2 of 100 in the last 15m \(10 reserved\).*\n.*1 paused, 1 at a limit/);
  expect(await cli.text('groups', 'message')).toMatch(/a\.test +2 of 2 in the last hour.*\nb\.test.*is paused/);
  expect(await cli.text('jobs', 'show', '1')).toMatch(/urgent[^]*The group "b\.test" is paused/);
  await cli.text(...words('resume message --group b.test'));
  await cli.text('cycle');
  expect(smtp.recipients).toEqual(['ana@a.test', 'ben@a.test', 'dee@b.test']);
  expect((await cli.json(...words('profile remove message default --group a.test'))).profile).toEqual([
    { ...entry, groups: undefined },
  ]);
});

test("a job type's windows are changed one at a time", async ({ cli }) => {
  await cli.text(...words('job-types set bulk --max-per 15m=9 --max-per-second 2'));
  expect(await cli.text(...words('job-types set bulk --max-per 30d=1,000'))).toContain(
    '2 a second, 9 in 15m, 1,000 in 30d',
  );
  const { code, stderr } = await cli.run(...words('job-types set bulk --max-per 40d=5'));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/40d.*from 1s to 31d/)]);
});

test("a quota's profile is edited as a task type's, and the status names it", async ({ cli, open }) => {
  const { queue } = recordingQueue({ spends: { tokens: 40 } });
  const quotas = [{ name: 'tokens', profile: [{ name: 'all', maxPerHour: 100 }] }];
  const offpeak = await open({ queues: [queue], quotas, now: undefined });
  await queue.enqueue(items('a', 9));
  await queue.runCycle();
  expect(await cli.text('status')).toMatch(/work: .*quota "tokens"[^]*tokens +80 of 100 in the last hour +work +work/);
  expect(await cli.text(...words('profile set all --quota tokens --max-per-hour 900'))).toContain('WAS TO END');
  expect((await offpeak.quotas.get('tokens')).profile).toEqual([{ name: 'all', maxPerHour: 900 }]);
  expect((await cli.run(...words('profile set --quota tokens all --max-running 1'))).stderr).toContain('maxRunning');
  expect(await cli.run(...words('profile restore work 1 --quota tokens'))).toMatchObject({ code: 2 });
  await cli.text(...words('profile restore --quota tokens 1'));
  expect(await cli.json(...words('profile --quota tokens'))).toEqual(quotas[0].profile);
});
