import { spawn } from 'node:child_process';
import { mkdir, readdir, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Script } from '../support/child-process.js';
import { ROOT, test as base } from './command-line.js';

/** In an application that has installed Offpeak and zod. */
const test = base.extend({
  cli: async ({ cli, directory }, use) => {
    await mkdir(join(directory, 'node_modules'));
    await mkdir(join(directory, 'src'));
    await symlink(ROOT, join(directory, 'node_modules/offpeak'));
    await symlink(join(ROOT, '../node_modules/zod'), join(directory, 'node_modules/zod'));
    await use(cli);
  },
});

const QUEUE = `defineQueue({ name: 'own', schema: z.string(), run() {} })`;
const REQUIRES = `const { defineQueue } = require('offpeak'); const z = require('zod');`;
const IMPORTS = `import { defineQueue } from 'offpeak'; import * as z from 'zod';`;

test.for([
  ['cjs', `${REQUIRES} module.exports = { queues: [${QUEUE}] };`],
  [
    'js',
    `${REQUIRES} Object.defineProperty(exports, '__esModule', { value: true }); exports.default = { queues: [${QUEUE}] };`,
  ],
  ['cts', `${IMPORTS} const queues: unknown[] = [${QUEUE}]; module.exports = { queues };`],
])('offpeak.config.%s is loaded', async ([extension, text], { cli }) => {
  await cli.write(`offpeak.config.${extension}`, text);
  expect(await cli.text('cycle', 'own')).toContain('own');
});

test('a TypeScript config imports the application as its compiler would, and init leaves it alone', async ({
  cli,
  directory,
}) => {
  await cli.write('tsconfig.json', '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }');
  await cli.write('src/queue.ts', `${IMPORTS} export enum Size { Small } export const own = ${QUEUE};`);
  await cli.write('src/all.ts', `export { own } from './queue.js';`);
  await cli.write(
    'offpeak.config.ts',
    `import { own } from '@/all'; export default { queues: [own] } satisfies object;`,
  );
  expect((await cli.json('init')).kept).toEqual(['offpeak.config.ts']);
  expect(await cli.text('cycle', 'own')).toContain('own');
  expect(await readdir(join(directory, 'node_modules/.cache/offpeak'))).toHaveLength(3);
});

test('two configs, a missing one and a broken one are errors', async ({ cli }) => {
  await cli.write('offpeak.config.mjs', 'export default {};');
  await cli.write('offpeak.config.ts', 'export const queues: never[] = [];');
  const refusal = (text) => ({ code: 1, stderr: expect.stringContaining(text) });
  expect(await cli.run('status')).toMatchObject(refusal('offpeak.config.mjs and offpeak.config.ts. Keep one'));
  expect(await cli.run('status', '--config', 'nowhere.ts')).toMatchObject(refusal('nowhere.ts, which --config'));
  expect(await cli.run('--config', 'offpeak.config.ts', 'status')).toMatchObject(refusal('export default'));
});

test('cron gets the config that crontab was given', async ({ cli, directory }) => {
  const recurring = `[{ name: 'tick', cron: '* * * * *', queue, items: ['a'] }]`;
  await cli.write(
    "src/it's.mts",
    `${IMPORTS} const queue = ${QUEUE}; export default { queues: [queue], recurring: ${recurring} };`,
  );
  await cli.text('init');
  const [{ command }] = await cli.json('crontab', '--config', "src/it's.mts");
  const cron = await new Script(spawn('/bin/sh', ['-c', command], { cwd: '/', env: {} })).exited;
  expect(cron).toMatchObject({ code: 0, stderr: '' });
  expect(JSON.stringify(await cli.json('task-types'))).toContain('"own"');
  expect(await readdir(directory)).toContain('offpeak.config.mjs');
});
