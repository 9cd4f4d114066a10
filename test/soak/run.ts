// npm run soak -- [--seed N] [--seconds N] [--database sqlite|mariadb|postgres]
import { randomInt } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { describeCounts, Verdicts } from '../faults/rig/verdicts.js';
import { hasMariaDb, startMariaDb } from '../support/mariadb-server.js';
import { hasPostgres, startPostgres } from '../support/postgres-server.js';
import { soak } from './soak.js';

const SERVERS = {
  mariadb: { isInstalled: hasMariaDb, start: startMariaDb, debian: 'mariadb-server' },
  postgres: { isInstalled: hasPostgres, start: startPostgres, debian: 'postgresql' },
};
const DATABASES = ['sqlite', ...Object.keys(SERVERS)];

const upTo = (most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
};

const { seed, seconds, database } = new Command('npm run soak --')
  .description('Works a queue through kills, freezes, restarts and profile edits, then checks every task.')
  .option('--seed <n>', 'repeats the jobs and the troubles of an earlier run', upTo(2 ** 32), randomInt(1, 1_000_000))
  .option('--seconds <n>', 'how long the trouble lasts on each database', upTo(3600), 60)
  .addOption(new Option('--database <name>', 'only this one').choices(DATABASES))
  .parse()
  .opts();

const verdicts = new Verdicts();
console.log(`To repeat this run: npm run soak -- --seed ${seed} --seconds ${seconds}`);
for (const name of database ? [database] : DATABASES) {
  const kind = SERVERS[name];
  if (kind && !kind.isInstalled()) {
    verdicts.skip(name, `install ${kind.debian}`);
    continue;
  }
  const directory = await mkdtemp(join(tmpdir(), 'offpeak-soak-'));
  const server = await kind?.start();
  let isClean = false;
  try {
    const { problems, facts } = await soak({ seed, seconds, directory, server });
    isClean = verdicts.record(`${name}: ${describeCounts(facts)}`, problems);
  } finally {
    if (isClean) await Promise.all([server?.stop(), rm(directory, { recursive: true })]);
    else {
      await server?.shutDown();
      console.log(
        `The journal and the database are kept in ${[directory, server?.directory ?? []].flat().join(' and ')}`,
      );
    }
  }
}
verdicts.close();
