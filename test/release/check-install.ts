// Installs the package outside the checkout, as users do, and uses it. It needs the npm registry, so it is not a test.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Script } from '../support/child-process.js';
import { startMariaDb } from '../support/mariadb-server.js';
import { createDatabase } from '../support/mysql-databases.js';
import { startPostgres } from '../support/postgres-server.js';
import { startSmtpServer } from '../support/smtp-server.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const OFFPEAK = 'node_modules/.bin/offpeak';
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(OFFPEAK_|npm_(?!config_))/.test(name)),
);

async function run(cwd: string, [command, ...args]: string[], env = ENV): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 26 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout ?? ''}`, { cause: error });
  }
}

/** A repository of the working tree, so that what is checked is what is about to be committed. */
async function copyAsRepository(folder: string): Promise<string> {
  const files = await run(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter(Boolean)) await cp(join(ROOT, file), join(folder, file));
  await run(folder, ['git', 'init', '--quiet']);
  await run(folder, ['git', 'add', '--all']);
  await run(folder, ['git', '-c', 'user.name=check', '-c', 'user.email=check@example.com', 'commit', '-qm', 'Copy']);
  return `git+file://${folder}`;
}

async function pack(folder: string): Promise<string> {
  const [{ filename, files }] = JSON.parse(await run(ROOT, ['npm', 'pack', '--json', '--pack-destination', folder]));
  const needed =
    /^(dist\/.*\.(c?js|d\.c?ts|css|svg|html)|docs\/.*|examples\/.*|samples\/.*|scheduled_scripts\/.*|package\.json|README\.md|LICENSE)$/;
  const extra = files.map(({ path }) => path).filter((path) => !needed.test(path));
  assert.deepEqual(extra, [], 'The package holds files that users do not need.');
  console.log(await run(ROOT, ['node_modules/.bin/publint', 'run', '--strict', join(folder, filename)]));
  return join(folder, filename);
}

/** Offers the checkout's compiled SQLite driver as a prebuilt one, or each install without a download would compile it. */
async function offerDriver(folder: string): Promise<void> {
  const driver = join(ROOT, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(await readFile(join(driver, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  await run(driver, ['tar', '-czf', join(folder, name), 'build/Release/better_sqlite3.node']);
  ENV.npm_config_better_sqlite3_local_prebuilds = folder;
}

async function install(app: string, packages: string[]): Promise<void> {
  await mkdir(app);
  const allowScripts = { 'better-sqlite3': true, offpeak: true };
  await writeFile(join(app, 'package.json'), JSON.stringify({ name: 'app', private: true, allowScripts }));
  await run(app, ['npm', 'install', '--no-audit', '--no-fund', ...packages, 'zod@4', 'typescript@5', '@types/node@20']);
}

async function useLibrary(app: string, database: string): Promise<void> {
  await cp(join(ROOT, 'test/release/consumers'), app, { recursive: true });
  await run(app, ['node_modules/.bin/tsc', '--strict', '--module', 'nodenext', '--target', 'es2023', 'strict.mts']);
  for (const file of ['module.mjs', 'commonjs.cjs', 'strict.mjs']) {
    assert.equal(await run(app, ['node', file, database]), 'succeeded\n', file);
  }
}

async function sendByCron(app: string, database: string): Promise<void> {
  const smtp = await startSmtpServer();
  try {
    const settings = { OFFPEAK_DATABASE_URL: database, OFFPEAK_SMTP_URL: smtp.url, OFFPEAK_MAIL_FROM: 'a@example.edu' };
    await run(app, [OFFPEAK, 'init'], { ...ENV, ...settings });
    await writeFile(join(app, 'to.csv'), 'email,name\none@example.edu,One\ntwo@example.edu,Two\n');
    await writeFile(join(app, 'text.txt'), 'Hello {{ name }}.');
    const files = ['--to-file', 'to.csv', '--text-file', 'text.txt'];
    await run(app, [OFFPEAK, 'mail', 'send', ...files, '--subject', 'Hello', '--notify', 'owner@example.edu']);
    for (const line of (await run(app, [OFFPEAK, 'crontab'])).trim().split('\n')) {
      assert.equal(await run('/', ['/bin/sh', '-c', line.replace(/^(\S+ ){5}/, '')], {}), '', line);
    }
    assert.deepEqual(smtp.recipients.toSorted(), ['one@example.edu', 'owner@example.edu', 'two@example.edu']);
  } finally {
    await smtp.close();
  }
}

async function openConsole(app: string): Promise<void> {
  const env = { ...ENV, OFFPEAK_API_TOKEN: 'made-up-token-for-this-check' };
  const server = new Script(spawn(OFFPEAK, ['serve', '--port', '0'], { cwd: app, env }));
  try {
    const [origin] = await server.output(/http:\/\/[\w.]+:\d+/);
    const get = async (path: string): Promise<string> => {
      const response = await fetch(new URL(path, origin), {
        headers: { Authorization: `Bearer ${env.OFFPEAK_API_TOKEN}` },
      });
      assert.equal(response.status, 200, path);
      return response.text();
    };
    const assets = [...(await get('/')).matchAll(/(?:src|href)="([^":]+\.(?:js|css)[^"]*)"/g)];
    assert.ok(assets.length >= 2, 'The console names its script and its styles.');
    for (const [, path] of assets) await get(path);
    assert.match(await get('/api/jobs'), /"title":"Hello"/);
  } finally {
    await server.kill('SIGTERM');
  }
}

async function useAll(app: string, database: string): Promise<void> {
  await sendByCron(app, database);
  await openConsole(app);
  await useLibrary(app, database);
}

const work = await mkdtemp(join(tmpdir(), 'offpeak-install-'));
const [mariadb, postgres] = await Promise.all([startMariaDb(), startPostgres()]);
try {
  assert.doesNotMatch(
    await readFile(join(ROOT, 'package-lock.json'), 'utf8'),
    /"resolved"/,
    'The lock names a registry.',
  );
  await offerDriver(work);
  const sources = { tarball: await pack(work), git: await copyAsRepository(join(work, 'repository')) };
  for (const [name, source] of Object.entries(sources)) {
    const app = join(work, `${name} app`);
    await install(app, [source]);
    await run(app, ['npm', 'ls', '--all']);
    assert.ok(JSON.parse(await run(app, [OFFPEAK, 'demo', '--json'])).mails.length > 0);
    await useAll(app, `sqlite:${join(app, 'app.db')}`);
    console.log(`From the ${name}: the demo, cron's scripts, the console and the library work.`);
  }

  const app = join(work, 'no-sqlite');
  await install(app, [sources.tarball, '--omit=optional']);
  await assert.rejects(run(app, [OFFPEAK, 'status']), /npm install better-sqlite3/);
  await assert.rejects(run(app, [OFFPEAK, 'demo']), /npm install better-sqlite3/);
  await useAll(app, await createDatabase(mariadb.url));
  console.log('Without the SQLite driver: MySQL works, and asking for SQLite says what to install.');

  const onPostgres = await postgres.createDatabase();
  await assert.rejects(useLibrary(app, onPostgres), /npm install pg/);
  await run(app, ['npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', 'pg']);
  await useLibrary(app, onPostgres);
  console.log('Asking for PostgreSQL says to install pg, and then it works.');
} finally {
  await Promise.all([mariadb.stop(), postgres.stop()]);
  await rm(work, { recursive: true, force: true });
}
