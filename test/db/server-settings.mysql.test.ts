import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { startMysql } from '../mysql/server.js';
import { applicationsSequelize } from '../support/applications-sequelize.js';
import { test as base } from '../support/fixtures.js';
import { hasMariaDb, startMariaDb } from '../support/mariadb-server.js';
import { createDatabase, databaseName, query } from '../support/mysql-databases.js';
import { items, named, recordingQueue } from '../support/recording-queue.js';

// These tests change global settings, so they have a server of their own.
const onMysql = Boolean(process.env.TEST_REAL_MYSQL);
let server, certificates;

// eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from the pattern.
const test = base.extend({ database: async ({}, use) => use(await createDatabase(server.url)) });

/** Makes NAME.pem and NAME.key. */
function selfSigned(name, host) {
  const [cert, key] = ['pem', 'key'].map((ending) => join(certificates, `${name}.${ending}`));
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`.split(' ');
  execFileSync('openssl', [...request, '-addext', `subjectAltName=${host}`, '-out', cert, '-keyout', key], {
    stdio: 'pipe',
  });
  return [`--ssl-cert=${cert}`, `--ssl-key=${key}`];
}

async function setGlobally(settings) {
  for (const [name, value] of Object.entries(settings)) {
    const [{ before }] = await query(server.url, `SELECT CAST(@@GLOBAL.${name} AS CHAR) AS \`before\``);
    await query(server.url, `SET GLOBAL ${name} = ${value}`);
    onTestFinished(() => query(server.url, `SET GLOBAL ${name} = ${/^\d+$/.test(before) ? before : `'${before}'`}`));
  }
}

describe.skipIf(!onMysql && !hasMariaDb())('on a server as a host has set it up', () => {
  beforeAll(async () => {
    certificates = mkdtempSync(join(tmpdir(), 'offpeak-certificates-'));
    selfSigned('other', 'IP:127.0.0.1');
    const clientsCa = `--ssl-ca=${join(certificates, 'other.pem')}`;
    const args = [...selfSigned('server', 'IP:127.0.0.1'), clientsCa, '--max-allowed-packet=4M', '--log-bin=binlog'];
    server = await (onMysql ? startMysql(...args) : startMariaDb({ args }));
  });
  afterAll(async () => {
    await server?.stop();
    rmSync(certificates, { recursive: true });
  });

  test('TLS is used if the server has it, and is verified as the URL says', async ({ open, database }) => {
    const isEncrypted = async (url) => {
      const [{ Value }] = await (await open({ database: url })).sql().query("SHOW STATUS LIKE 'Ssl_cipher'");
      return Value !== '';
    };
    const [ca, otherCa] = ['server', 'other'].map((name) => `ssl-ca=${join(certificates, `${name}.pem`)}`);
    const byName = database.replace('127.0.0.1', 'localhost');
    expect(await isEncrypted(database)).toBe(true);
    expect(await isEncrypted(`${database}?ssl-mode=DISABLED`)).toBe(false);
    expect(await isEncrypted(`${database}?ssl-mode=VERIFY_IDENTITY&${ca}`)).toBe(true);
    expect(await isEncrypted(`${byName}?${ca}`)).toBe(true);
    await expect(isEncrypted(`${byName}?ssl-mode=VERIFY_IDENTITY&${ca}`)).rejects.toThrow('does not match');
    await expect(isEncrypted(`${database}?${otherCa}`)).rejects.toThrow(/self.signed/);
    await expect(isEncrypted(`${database}?ssl=true`)).rejects.toThrow('ssl-ca=FILE');
  });

  const unusual = [
    { autocommit: 0 },
    { [onMysql ? 'transaction_isolation' : 'tx_isolation']: "'READ-UNCOMMITTED'" },
    { completion_type: 'CHAIN' },
    { sql_select_limit: 2, sql_safe_updates: 1, max_join_size: 5 },
    { sql_mode: onMysql ? "'ANSI,NO_BACKSLASH_ESCAPES'" : "'ORACLE,EMPTY_STRING_IS_NULL'" },
  ];
  test.for(unusual.flatMap((settings) => ['URL', 'Sequelize'].map((source) => [settings, source])))(
    "with %j and a %s, every write is committed, and the application's connections stay as they are",
    async ([settings, source], { open, database }) => {
      const observer = (await open()).sql();
      await observer.execute('CREATE TABLE notes (id SERIAL, name TEXT NOT NULL, blank TEXT NOT NULL)');
      await setGlobally(settings);
      const app = applicationsSequelize(database, { pool: { max: 1 } });
      const readSettings = () => app.query(`SELECT @@${Object.keys(settings).join(', @@')}`, { plain: true });
      const before = await readSettings();
      const seen = [];
      const run = async ({ data, sql }) => {
        await sql.execute('INSERT INTO notes (name, blank) VALUES (?, ?)', [data.name, '']);
        seen.push((await observer.query('SELECT name FROM notes')).length);
      };
      const { queue } = recordingQueue({ guarantee: 'at-most-once', concurrency: 1, run });
      await open({ database: source === 'URL' ? database : app, queues: [queue] });
      await queue.enqueue(items('a', 5));
      expect((await queue.runCycle()).succeeded).toBe(5);
      expect(seen).toEqual([1, 2, 3, 4, 5]);
      expect(await readSettings()).toEqual(before);
    },
  );

  test('a write is committed on a shared connection that has since had autocommit turned off', async ({
    open,
    database,
  }) => {
    const app = applicationsSequelize(database, { pool: { max: 1 } });
    const offpeak = await open({ database: app });
    expect(offpeak.sequelize === app).toBe(true);
    await app.query('CREATE TABLE notes (id INT)');
    await app.query('SET autocommit = 0');
    await offpeak.sql().execute('INSERT INTO notes VALUES (1)');
    expect(await query(database, 'SELECT id FROM notes')).toEqual([{ id: 1 }]);
    expect(await app.query('SELECT @@autocommit AS value', { plain: true })).toEqual({ value: 0 });
  });

  test('a client certificate is presented, and a right that is missing is named', async ({ open, database }) => {
    await query(server.url, "CREATE USER holder@'127.0.0.1' REQUIRE X509");
    await query(server.url, "GRANT SELECT ON ??.* TO holder@'127.0.0.1'", [databaseName(database)]);
    const url = database.replace('root@', 'holder@');
    await expect(open({ database: url })).rejects.toThrow('Access denied');
    const client = `ssl-cert=${join(certificates, 'other.pem')}&ssl-key=${join(certificates, 'other.key')}`;
    await expect(open({ database: `${url}?${client}` })).rejects.toThrow('GRANT CREATE on the database');
  });

  test('statement logging is refused with its remedy', async ({ open }) => {
    await setGlobally({ binlog_format: 'STATEMENT' });
    await expect(open()).rejects.toThrow('Set binlog_format to ROW or MIXED');
  });

  test('the largest tasks fit a packet of 4 MB', async ({ open }) => {
    const { queue, ran } = recordingQueue();
    await open({ queues: [queue] });
    const names = [350_000, 350_000, 10, 520_000].map((length) => '語'.repeat(length));
    await queue.enqueue(named(...names));
    await queue.runCycle();
    expect(ran.map((name) => names.includes(name))).toEqual([true, true, true, true]);
  });
});
