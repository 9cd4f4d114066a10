// Writes databases/VERSION.* with made-up work in every state. Run it once for a release that changes what is stored:
//   npx tsx test/release/write-databases.ts [FOLDER]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { connect, PermanentError, UncertainError } from '../../core/index.js';
import { createClock } from '../support/clock.js';
import { startMariaDb } from '../support/mariadb-server.js';
import { createDatabase } from '../support/mysql-databases.js';
import { dumpDatabase, startPostgres } from '../support/postgres-server.js';
import { gate, named } from '../support/recording-queue.js';
import { startSmtpServer } from '../support/smtp-server.js';
import { storedApplication } from './stored-work.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const target = `${process.argv[2] ?? 'test/release/databases'}/${version}`;
if (existsSync(`${target}.sqlite`)) throw new Error(`${target}.sqlite exists. A released database is never rewritten.`);

// Claims and cycles store their host's name, and failures the paths in their stack.
Error.stackTraceLimit = 0;
os.hostname = () => 'host';
syncBuiltinESMExports();

async function fill(database, save) {
  const [taskRunning, mailRunning, saved] = [gate(), gate(), gate()];
  const run = ({ data: { name } }) => {
    if (name === 'failed') throw new PermanentError('It cannot work.');
    if (name === 'uncertain') throw new UncertainError('It may have worked.');
    if (name === 'retrying') throw new Error('Not this time.');
    if (name === 'running') return (taskRunning.open(), saved.opened);
  };
  const recipient = (address) => (address.startsWith('running') ? (mailRunning.open(), saved.opened) : undefined);
  const smtp = await startSmtpServer({ script: { recipient } });
  const { work, mail, enrollment, sync, quotas, queues } = storedApplication({ smtp: smtp.url, run });
  const clock = createClock();
  const offpeak = await connect({ database, queues, quotas, timeZone: 'Asia/Riyadh', now: clock.now });

  await work.setProfile([{ name: 'edited', maxPerHour: 50, maxPerDay: 500 }], { by: 'admin' });
  await offpeak.jobTypes.set('staged', { alerts: ['alerts@example.edu'], maxPerHour: 40 });
  await work.enqueue(named('succeeded'), { title: 'succeeded', key: 'first', info: { text: 'é 😀' } });
  const failed = await work.enqueue(named('failed', 'uncertain'), { title: 'failed', notify: 'failed@example.edu' });
  await offpeak.jobs.cancel((await work.enqueue(named('cancelled'), { title: 'cancelled' })).id);
  const paused = await offpeak.jobs.pause((await work.enqueue(named('paused'), { title: 'paused' })).id);
  await work.enqueue(named('waiting'), { title: 'waiting', after: [paused.id] });
  await work.enqueue(named('retrying'), { title: 'retrying' });
  await work.enqueue([], { title: 'open', sealed: false });
  await work.enqueue([{ name: 'delayed', due: clock.now() }], { title: 'delayed', runAt: new Date('2027-01-05') });
  await offpeak.jobs.create({ type: 'staged' }, async (job) => {
    await job.add(work, named('running'));
    await job.add(mail, [{ to: 'staged@example.edu', subject: 'Stage 2', text: 'Hello.' }], { stage: 2 });
  });
  const recipients = Buffer.from(
    'email,name\nsent@example.edu,A\nrunning@example.edu,B\nbad,C\npending@example.edu,Zoë 😀\n',
  );
  const attachments = [{ filename: 'bytes.bin', content: Buffer.from([0, 255, 39, 92]) }];
  await mail.enqueueMailing(
    { recipients, subject: 'For {{ name }}', text: 'Hello {{ name }}.', attachments },
    { title: 'mailing', notify: 'mailing@example.edu' },
  );
  for (const kind of ['students', 'sections', 'prerequisites', 'completions']) {
    await enrollment.load(kind, `samples/enrollment/${kind}.csv`);
  }
  const roster = readFileSync('samples/enrollment/roster.csv');
  await enrollment.import(roster, { title: 'roster', notify: 'roster@example.edu' });
  const padded = Buffer.concat([
    roster,
    Buffer.from(roster.toString().split('\n')[1].concat('\n').repeat(STORED_LINES)),
  ]);
  if (!(await enrollment.import(padded, { title: 'stored roster' })).stored)
    throw new Error('The roster is too small.');

  const tenants = ['a', 'b', 'c', 'a', 'b', 'c'].map((tenant) => ({ tenant }));
  await sync.enqueue(tenants, { title: 'tenants' });
  await sync.pause({ group: 'c', until: new Date(+clock.now() + 3_600_000) });
  await sync.runCycle();
  await mail.suppressions.add('gone@example.edu', { reason: 'asked by phone' });

  const cycles = [work.runCycle()];
  await taskRunning.opened;
  while ((await offpeak.jobs.get(failed.id)).endedAt === null) await setImmediate();
  cycles.push(mail.runCycle());
  await mailRunning.opened;
  await offpeak.sql().execute('INSERT INTO {offpeak_inbox} (topic, data) VALUES (?)', [['signup', '{"tenant":"d"}']]);
  await save(offpeak);
  saved.open();
  await Promise.all(cycles);
  await offpeak.close();
  await smtp.close();
}

const STORED_LINES = 700;
const folder = mkdtempSync(join(os.tmpdir(), 'offpeak-release-'));
const [server, postgres] = await Promise.all([startMariaDb(), startPostgres()]);
try {
  await fill(`sqlite:${folder}/offpeak.db`, (offpeak) => offpeak.sql().execute('VACUUM INTO ?', [`${target}.sqlite`]));
  const url = await createDatabase(server.url, 'offpeak');
  await fill(url, () => {
    const login = ['--no-defaults', '--user=root', '--host=127.0.0.1', `--port=${new URL(url).port}`];
    const options = [
      '--skip-comments',
      '--skip-add-locks',
      '--skip-disable-keys',
      '--hex-blob',
      '--single-transaction',
    ];
    const dump = execFileSync('mariadb-dump', [...login, ...options, 'offpeak'], { encoding: 'utf8' });
    writeFileSync(`${target}.mysql.sql`, dump.replace(/^\/\*M!999999.*\n/, '').replace(/DEFINER=\S+ /g, ''));
  });
  const onPostgres = await postgres.createDatabase('offpeak');
  await fill(onPostgres, () => writeFileSync(`${target}.postgres.sql`, dumpDatabase(onPostgres)));
} finally {
  await Promise.all([server.stop(), postgres.stop()]);
  rmSync(folder, { recursive: true });
}
