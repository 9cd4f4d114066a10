import { spawnSync } from 'node:child_process';
import { mkdir, readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { test } from './command-line.js';

test('the demo sends real mail up to the limit, leaves real settings alone, and can run again', async ({
  cli,
  smtp,
  directory,
}) => {
  const printed = await cli.text('demo');
  expect(printed).toMatch(/10 of 24[^]*20 of 24[^]*24 of 24[^]*enroll import[^]*will miss its deadline/);
  expect(printed).toMatch(/offpeak failures\nERROR[^]*Dead or complaining: 1 of ours[^]*example\.org +2 of 2/);
  const folder = join(directory, 'offpeak-demo/mail');
  const files = await readdir(folder);
  expect(files).toHaveLength(40);
  expect(files.filter((file) => file.includes('owner@'))).toHaveLength(2);
  expect(
    await readFile(
      join(
        folder,
        files.find((file) => file.includes('ana@'))!,
      ),
      'utf8',
    ),
  ).toContain('Dear Ana');
  expect(smtp.connections).toBe(0);
  expect(await cli.json('jobs')).toEqual([]);

  const steps = printed.split('Try next:')[1].replace(/.*--console.*|^ +[\w ]+: +/gm, '');
  const env = { ...cli.env, PATH: dirname(process.execPath) };
  const tried = spawnSync('/bin/sh', ['-ec', steps], { cwd: directory, env, encoding: 'utf8' });
  expect(tried).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/40 of 40[^]*4 failed[^]*WAS TO END/),
  });

  expect((await cli.json('demo')).mails).toHaveLength(40);
  expect(await readdir(folder)).toHaveLength(40);
});

test('the demo keeps out of a folder that is not its own', async ({ cli, directory }) => {
  await mkdir(join(directory, 'offpeak-demo'));
  await cli.write('offpeak-demo/offpeak.db', 'mine');
  expect(await cli.run('demo')).toMatchObject({ code: 1, stderr: expect.stringContaining('did not make') });
  expect(await readdir(join(directory, 'offpeak-demo'))).toEqual(['offpeak.db']);
});

test('with --console it serves the sample data until it is stopped', async ({ cli }) => {
  const demo = cli.start('demo', '--console', '--port', '0');
  const [url] = await demo.output(/http:\/\/(127\.0\.0\.1|localhost):\d+/);
  expect(demo.stdout).toMatch(/password \S{12}/);
  expect((await fetch(`${url}/health`)).status).toBe(200);
  expect(await demo.kill('SIGINT')).toMatchObject({ code: 0, stderr: '' });
});
