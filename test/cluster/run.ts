// Runs producers and workers against different nodes of a real Galera cluster: npm run cluster
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Journal } from '../faults/rig/journal.js';
import { Verdicts } from '../faults/rig/verdicts.js';
import { hasGalera, startGaleraCluster } from '../support/galera-cluster.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { ClusterTrial } from './trial.js';

/** Only catches a hang. The servers and workers die with this process. */
const TIMEOUT_MINUTES = 15;

setTimeout(() => {
  console.log(`FAILED  the cluster check did not end within ${TIMEOUT_MINUTES} minutes`);
  process.exit(1);
}, TIMEOUT_MINUTES * 60_000).unref();

const verdicts = new Verdicts();
if (hasGalera()) await check();
else verdicts.skip('the cluster', 'install mariadb-server, galera-4 and rsync');
verdicts.close();

async function check(): Promise<void> {
  const cluster = await startGaleraCluster();
  const smtp = await startSmtpServer();
  const directory = await mkdtemp(join(tmpdir(), 'offpeak-cluster-'));
  const trial = new ClusterTrial(cluster, smtp, new Journal(join(directory, 'journal')));
  try {
    verdicts.record('six processes on three nodes migrate at once', await trial.migrate());
    verdicts.record(
      'limits and a shared quota hold and no task runs twice, with writes to every node',
      await trial.raceForLimits(),
    );
    verdicts.record('a node is killed, and the work finishes with no task run twice', await trial.loseNode());
  } finally {
    await trial.close();
    await Promise.all([cluster.stop(), smtp.close(), rm(directory, { recursive: true })]);
  }
}
