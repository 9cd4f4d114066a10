import { copyFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { DataTypes } from 'sequelize';
import ts from 'typescript';
import { expect, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { MessageQueue } from '../../clients/messaging/index.js';
import { connections } from '../../core/api/queue.js';
import { connectForTest } from '../../core/api/testing.js';
import * as core from '../../core/index.js';
import { test } from '../clients/messaging/mail-fixtures.js';
import { makeWorkbook } from '../clients/spreadsheet/make-workbook.js';
import { EXAMPLES } from './doc-examples.js';

const AsyncFunction = (async () => {}).constructor;
const STUDENTS = resolve('samples/enrollment/students.csv');

/** What an example may use without declaring it. doc-examples.test.ts has their types. */
async function setScene(smtp, directory) {
  const schema = z.object({ file: z.string() });
  const thumbnails = core.defineQueue({ name: 'thumbnail', schema, run() {} });
  const mail = new MessageQueue({ smtp: smtp.url, from: 'registry@example.edu' });
  const offpeak = await connectForTest({ queues: [thumbnails, mail], database: `sqlite:${join(directory, 'app.db')}` });
  onTestFinished(() => offpeak.close());
  const { sequelize } = offpeak;
  await sequelize.define('Session', {}).sync();
  await sequelize.define('album', { state: DataTypes.STRING }).sync();
  await copyFile(STUDENTS, join(directory, 'students.csv'));
  await writeFile(join(directory, 'dkim.pem'), 'a made-up key');
  await writeFile(join(directory, 'roster.xlsx'), makeWorkbook({ Roster: [['student'], ['0041']] }));
  return {
    ...{ offpeak, thumbnails, mail, sequelize, schema, migrations: [], Task: core.Task, Queue: core.Queue },
    job: await thumbnails.enqueue([{ file: 'a.png' }]),
    AppModule: class {},
    adminOf: () => 'ana',
    // An example that works until it is stopped gets its signal at once.
    process: { env: {}, once: (signal, listener) => setImmediate(listener) },
    console: { log() {} },
    fetch: () => Promise.reject(new Error('An example may not use the network.')),
  };
}

/** An example's own connection goes to SQLite, whatever server it names, and may take the scene's queues. */
async function connect({ database, ...options }) {
  for (const queue of options.queues ?? []) connections.delete(queue);
  const offpeak = await core.connect({
    ...options,
    database: typeof database === 'string' ? 'sqlite::memory:' : database,
  });
  onTestFinished(() => offpeak.close());
  return offpeak;
}

test.for(EXAMPLES)('$place runs', async ({ code }, { smtp, directory }) => {
  vi.stubEnv('OFFPEAK_ADMIN_PASSWORD', 'a password for tests');
  const scene = await setScene(smtp, directory);
  const modules = { offpeak: { ...core, connect }, './thumbnails.mjs': scene };
  for (const { fileName } of ts.preProcessFile(code).importedFiles)
    modules[fileName] ??= { ...(await import(fileName)), __esModule: true };
  const source = code.replace(/'smtps?:[^']*'/g, `'${smtp.url}'`);
  // It leaves a top-level await as it is, which then stands in our function.
  const body = ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 });
  const run = new AsyncFunction('require', 'exports', ...Object.keys(scene), `{${body}\n}`);

  const before = process.cwd();
  process.chdir(directory);
  onTestFinished(() => process.chdir(before));
  await expect(run((name) => modules[name], {}, ...Object.values(scene))).resolves.toBeUndefined();
});
