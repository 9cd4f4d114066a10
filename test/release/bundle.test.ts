import { mkdir, symlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { test } from '../support/fixtures.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { testBuild } from '../support/test-build.js';

const SERVER = `
  import { connect } from 'offpeak';
  import { createAdmin } from 'offpeak/admin';
  import { MessageQueue } from 'offpeak/messaging';

  (async () => {
    const mail = new MessageQueue({ smtp: process.argv[2], from: 'registry@example.edu' });
    const offpeak = await connect({ database: 'sqlite:bundle.db', queues: [mail] });
    const recipients = Buffer.from('email,name\\nana@example.edu,Zoë\\n', 'latin1');
    await mail.enqueueMailing({ recipients, subject: 'Hi {{ name }}', text: 'Hello.' });
    const { failures } = await offpeak.runScheduled('minutely');
    const page = await createAdmin(offpeak, { authorize: () => true }).fetch(new Request('http://localhost/assets/console.js'));
    console.log(JSON.stringify({ failures, console: (await page.text()).includes('Preact') }));
    await offpeak.close();
  })();`;
const BANNER = "import{createRequire as r}from'node:module';const require=r(import.meta.url);";

/** Bundles the server into a folder that has only these packages. */
async function bundle(directory, options, packages = ['better-sqlite3']) {
  const outfile = join(directory, options.format === 'esm' ? 'server.mjs' : 'server.cjs');
  const dist = (path) => join(testBuild(), 'dist', path, 'index.js');
  await build({
    stdin: { contents: SERVER, resolveDir: directory },
    alias: { offpeak: dist('core'), 'offpeak/admin': dist('admin'), 'offpeak/messaging': dist('clients/messaging') },
    bundle: true,
    platform: 'node',
    external: ['mysql2', 'better-sqlite3', 'pg'],
    logLevel: 'error',
    outfile,
    ...options,
  });
  await mkdir(join(directory, 'node_modules'));
  for (const name of packages) await symlink(resolve('node_modules', name), join(directory, 'node_modules', name));
  return outfile;
}

test.for([
  ['minified CommonJS', { format: 'cjs', minify: true }],
  ['an ES module', { format: 'esm', banner: { js: BANNER } }],
])('a server bundled as %s needs only its driver', async ([, options], { directory, spawn }) => {
  const smtp = await startSmtpServer();
  onTestFinished(() => smtp.close());
  const exit = await spawn(await bundle(directory, options), { cwd: directory, args: [smtp.url] }).exited;
  expect(exit).toMatchObject({ code: 0, stderr: '', stdout: '{"failures":[],"console":true}\n' });
  expect(await smtp.read('ana@example.edu')).toMatchObject([{ subject: 'Hi Zoë' }]);
});

test('an ES module with no require is told how to get one', async ({ directory, spawn }) => {
  const exit = await spawn(await bundle(directory, { format: 'esm' }), { cwd: directory, args: ['smtp://127.0.0.1:1'] })
    .exited;
  expect(exit.stderr).toContain(`give esbuild --banner:js="${BANNER}"`);
});
