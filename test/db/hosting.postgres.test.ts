import { execFileSync } from 'node:child_process';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { test } from '../support/fixtures.js';
import { hasPostgres, startPostgres } from '../support/postgres-server.js';
import { named, recordingQueue } from '../support/recording-queue.js';
import { asPlainUser } from '../support/server-process.js';

describe.runIf(hasPostgres())('on a server as a host has set it up', () => {
  let server;
  const file = (name) => join(server.directory, name);
  const urlOf = (user, options = '', host = '127.0.0.1') =>
    `postgresql://${user}:p%40ss@${host}:${server.port}/hosted?${options.replace(/\w+\.(pem|key)/g, file)}`;

  beforeAll(async () => {
    server = await startPostgres();
    for (const name of ['server', 'other', 'certified']) {
      const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`.split(' ');
      const files = ['-out', file(`${name}.pem`), '-keyout', file(`${name}.key`)];
      execFileSync('openssl', [...request, '-addext', 'subjectAltName=IP:127.0.0.1', ...files], { stdio: 'pipe' });
    }
    chmodSync(file('server.key'), 0o600);
    const rules = [
      'host all postgres all trust',
      'hostssl all certified all cert',
      'hostssl all lax all password',
      'hostssl all app all scram-sha-256',
      'hostnossl all plain all scram-sha-256',
      'local all app scram-sha-256',
    ];
    writeFileSync(join(server.data, 'pg_hba.conf'), rules.join('\n'));
    asPlainUser(server.directory);
    await server.query("CREATE ROLE app LOGIN PASSWORD 'p@ss'");
    for (const role of ['plain', 'lax', 'certified'])
      await server.query(`CREATE ROLE ${role} LOGIN PASSWORD 'p@ss' IN ROLE app`);
    await server.query('CREATE DATABASE hosted OWNER app');
    const tls = {
      ssl_cert_file: file('server.pem'),
      ssl_key_file: file('server.key'),
      ssl_ca_file: file('certified.pem'),
    };
    Object.assign(server.settings, { ssl: 'on', autovacuum: 'off', ...tls });
    await server.restart();
    const { connect } = await import('../../core/index.js');
    await (await connect({ database: urlOf('app'), timeZone: 'UTC' })).close();
  });
  afterAll(() => server?.stop());

  test.for([
    ['app', '', 1],
    ['plain', '', 0],
    ['app', 'sslmode=allow', 1],
    ['app', 'sslmode=require&channel_binding=require', 1],
    ['app', 'sslmode=verify-full&sslrootcert=server.pem', 1],
    ['certified', 'sslcert=certified.pem&sslkey=certified.key', 1],
  ])('%s connects with "%s"', async ([user, options, ssl], { open }) => {
    const offpeak = await open({ database: urlOf(user, options) });
    expect(await offpeak.sql().query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')).toEqual([{ ssl }]);
  });

  test.for([
    ['app', 'sslmode=disable', /pg_hba/],
    ['plain', 'sslmode=require', /pg_hba/],
    ['app', 'sslmode=verify-full', /sslrootcert=FILE/],
    ['app', 'sslmode=require&sslrootcert=other.pem', /certificate/],
    ['lax', 'channel_binding=require', /did not offer it/],
    ['app', 'password=wrong', /password authentication failed/],
  ])('%s is refused with "%s"', async ([user, options, cause], { open }) => {
    await expect(open({ database: urlOf(user, options) })).rejects.toThrow(cause);
  });

  test("only verify-full checks the host's name, and a socket needs no TLS", async ({ open }) => {
    const byName = (mode) => open({ database: urlOf('app', `sslmode=${mode}&sslrootcert=server.pem`, 'localhost') });
    await expect(byName('verify-full')).rejects.toThrow(/does not match/);
    await byName('verify-ca');
    await open({ database: `postgresql://app:p%40ss@/hosted?host=${server.directory}&port=${server.port}` });
  });

  test('the doctor says that autovacuum is off', async ({ open }) => {
    const findings = await (await open({ database: urlOf('app') })).doctor();
    expect(findings).toContainEqual(expect.objectContaining({ level: 'warning', remedy: 'Set autovacuum to on.' }));
  });

  test('results wait while the server takes no writes, as in a failover', async ({ open }) => {
    const setReadOnly = async (value) => {
      await server.query(`ALTER DATABASE hosted SET default_transaction_read_only = ${value}`);
    };
    onTestFinished(() => setReadOnly('off'));
    const run = async () => {
      await setReadOnly('on');
      await server.query("SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = 'hosted'");
    };
    const { queue, ran } = recordingQueue({ run });
    const offpeak = await open({ database: urlOf('app'), queues: [queue] });
    const { id } = await queue.enqueue(named('a'));
    const cycle = queue.runCycle();
    await expect.poll(() => server.log()).toContain('in a read-only transaction');
    await setReadOnly('off');
    await cycle;
    expect([ran, await offpeak.jobs.tasks(id)]).toMatchObject([['a'], [{ state: 'succeeded', attempts: 1 }]]);
  });
});
