// Runs the database tests, and those of this folder, on real MySQL. Arguments go to vitest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { query } from '../support/mysql-databases.js';
import { installMysql } from './install.js';
import { startMysql } from './server.js';

installMysql();
const server = await startMysql('--max-connections=1000');
try {
  const [{ version }] = await query(server.url, 'SELECT VERSION() AS version');
  console.log(`Testing on MySQL ${version}.`);
  const vitest = spawn('npx', ['vitest', 'run', '--project', 'mysql', ...process.argv.slice(2)], {
    stdio: 'inherit',
    env: { ...process.env, TEST_DATABASE_URL: server.url, TEST_REAL_MYSQL: '1' },
  });
  const [status] = await once(vitest, 'exit');
  process.exitCode = status ?? 1;
} finally {
  await server.stop();
}
