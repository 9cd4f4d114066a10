import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { installPeers } from './install-peers.js';
import { alternate, type Measure, type Sizes } from './measure.js';
import { bigTable } from './measures/big-table.js';
import { drain } from './measures/drain.js';
import { enqueue, enqueueOne } from './measures/enqueue.js';
import { enrollment, enrollmentCycles, largeEnrollment } from './measures/enrollment.js';
import { forecast } from './measures/forecast.js';
import { idleCycle } from './measures/idle-cycle.js';
import { idleWorker } from './measures/idle-worker.js';
import { latency } from './measures/latency.js';
import { fairTurns, firstRelease, interleavedGroups, limits } from './measures/limits.js';
import { longTransaction } from './measures/long-transaction.js';
import { manyDomains } from './measures/many-domains.js';
import { mail } from './measures/mail.js';
import { memory } from './measures/memory.js';
import { pacing } from './measures/pacing.js';
import { sharedApi } from './measures/shared-api.js';
import { smallJobs } from './measures/small-jobs.js';
import { status } from './measures/status.js';
import { suppressions } from './measures/suppressions.js';
import { transactional } from './measures/transactional.js';
import { waitingJobs } from './measures/waiting-jobs.js';
import {
  describeHardware,
  duration,
  judge,
  summarise,
  summaryTable,
  verdictTable,
  whole,
  type Verdict,
} from './report.js';
import { node, useSharedNode } from './run-node.js';
import { Servers } from './servers.js';

const MEASURES: Record<string, Measure> = {
  drain,
  enqueue,
  'small-jobs': smallJobs,
  'enqueue-one': enqueueOne,
  latency,
  'idle-worker': idleWorker,
  pacing,
  'shared-api': sharedApi,
  transactional,
  'long-transaction': longTransaction,
  'big-table': bigTable,
  'waiting-jobs': waitingJobs,
  limits,
  'interleaved-groups': interleavedGroups,
  'fair-turns': fairTurns,
  'first-release': firstRelease,
  'many-domains': manyDomains,
  mail,
  suppressions,
  'idle-cycle': idleCycle,
  memory,
  status,
  forecast,
  enrollment,
  'enrollment-cycles': enrollmentCycles,
  'large-enrollment': largeEnrollment,
};

/** What the name `headline` stands for. */
const HEADLINE = [
  'drain',
  'enqueue',
  'small-jobs',
  'enqueue-one',
  'latency',
  'idle-worker',
  'pacing',
  'transactional',
  'mail',
  'enrollment-cycles',
  'idle-cycle',
];

const USUAL_ROUNDS = 5;
const BENCH = fileURLToPath(new URL('.', import.meta.url));

interface Options {
  rounds?: number;
  quick?: boolean;
  size?: Sizes;
  only?: RegExp;
  build: boolean;
  ownNode?: boolean;
  check?: boolean;
  json?: string;
  profile?: string;
}

const describeSizes = (sizes: Sizes): string =>
  Object.entries(sizes)
    .map(([name, value]) => `${name}=${whole(value)}`)
    .join(' ');

function positiveInteger(text = ''): number {
  const value = Number(text.replaceAll(/[,_]/g, ''));
  if (!Number.isInteger(value) || value < 1) throw new InvalidArgumentError('Give a whole number above 0.');
  return value;
}

function addSize(text: string, sizes: Sizes = {}): Sizes {
  const [name, value] = text.split('=');
  return { ...sizes, [name!]: positiveInteger(value) };
}

function prepare({ build, profile, ownNode }: Options): void {
  installPeers();
  if (!ownNode) useSharedNode();
  if (build) execFileSync('npm', ['run', '--silent', 'build'], { cwd: resolve(BENCH, '..'), stdio: ['ignore', 2, 2] });
  if (profile) node.options.push('--cpu-prof', `--cpu-prof-dir=${resolve(profile)}`);
}

async function runMeasure(name: string, options: Options, servers: Servers): Promise<{ verdicts: Verdict[] }[]> {
  const measure = MEASURES[name]!;
  const chosenSizes = Object.entries(options.size ?? {}).filter(([size]) => size in measure.sizes);
  const sizes = { ...(options.quick ? measure.quickSizes : measure.sizes), ...Object.fromEntries(chosenSizes) };
  const rounds = options.rounds ?? (options.quick ? 1 : (measure.rounds ?? USUAL_ROUNDS));
  const contenders = Object.entries(measure.contenders(sizes, servers)).filter(
    ([contender]) => options.only?.test(contender) ?? true,
  );
  if (contenders.length === 0) return [];

  const samples = await alternate(contenders, rounds, (contender, round, { seconds }) =>
    console.error(`${name} ${round}/${rounds}  ${contender}: ${duration(seconds)}`),
  );
  const summaries = [...samples].map(([contender, own]) => summarise(contender, own));
  const verdicts = judge(measure.targets, summaries);
  console.log(
    `\n## ${measure.title}\n\n${name}: ${describeSizes({ ...sizes, rounds })}\n\n${summaryTable(summaries)}\n`,
  );
  if (verdicts.length > 0) console.log(`${verdictTable(verdicts)}\n`);
  const result = { name, sizes, rounds, samples: Object.fromEntries(samples), summaries, verdicts };
  return [result];
}

async function runAll(names: string[], options: Options): Promise<void> {
  prepare(options);
  const servers = new Servers();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => servers.stop().then(() => process.exit(1)));

  const results = [];
  try {
    for (const name of names) {
      try {
        results.push(...(await runMeasure(name, options, servers)));
      } catch (error) {
        // The other measures may take many minutes, and are still worth having.
        console.error(`${name} FAILED: ${error instanceof Error ? error.message : error}`);
        process.exitCode = 1;
      }
    }
  } finally {
    await servers.stop();
  }
  if (results.length === 0 && !process.exitCode) program.error(`No contender's name matches ${options.only}.`);

  const { dependencies } = JSON.parse(readFileSync(resolve(BENCH, 'package.json'), 'utf8'));
  const packages = Object.entries(dependencies).flatMap(([name, version]) =>
    name === 'node' ? [] : `${name} ${version}`,
  );
  const nodeVersion = execFileSync(node.program, ['--print', 'process.versions.node'], { encoding: 'utf8' }).trim();
  const [hardware, software] = [describeHardware(nodeVersion), [...servers.versions, ...packages].join(', ')];
  console.log(`Hardware: ${hardware}\nSoftware: ${software}`);
  if (options.quick) console.log('These sizes only show that the benchmark works. The targets are for the full ones.');
  if (options.json) writeFileSync(options.json, JSON.stringify({ hardware, software, results }, null, 2));
  const missed = results.some(({ verdicts }) => verdicts.some(({ verdict }) => verdict === 'MISSED'));
  if (options.check && missed) process.exitCode = 1;
}

const measureList = Object.entries(MEASURES)
  .map(([name, { title, sizes }]) => `  ${name.padEnd(19)}${title}\n${''.padEnd(21)}${describeSizes(sizes)}`)
  .join('\n');

const program: Command = new Command('npm run bench --')
  .description('Measures Offpeak against other queues. Prints Markdown, and its progress on standard error.')
  .argument('[measures...]', 'the measures to run (default: all)')
  .option('--rounds <n>', `samples of each contender (default: ${USUAL_ROUNDS} for most measures)`, positiveInteger)
  .option('--quick', 'small sizes and one round')
  .option('--size <name=n>', 'change one size, such as tasks=20000; may be repeated', addSize)
  .option('--only <pattern>', 'only contenders whose name matches', (pattern) => new RegExp(pattern, 'i'))
  .option('--no-build', 'measure dist/ as it is')
  .option('--own-node', 'measure on the Node that runs this, which some peers may not support')
  .option('--check', 'exit with 1 when a "must" is missed')
  .option('--json <file>', 'also write every sample to a file')
  .option('--profile <folder>', 'write a CPU profile of each process, which slows it')
  .addHelpText('after', `\nMeasures and their sizes:\n${measureList}\n\nheadline stands for ${HEADLINE.join(', ')}.`)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();

const asked = program.args.flatMap((name) => (name === 'headline' ? HEADLINE : name));
const names = asked.length > 0 ? asked : Object.keys(MEASURES);
const options = program.opts<Options>();
for (const name of names) {
  if (!Object.hasOwn(MEASURES, name)) program.error(`There is no measure "${name}". Choose from:\n${measureList}`);
}
for (const size of Object.keys(options.size ?? {})) {
  if (!names.some((name) => size in MEASURES[name]!.sizes)) {
    program.error(`No chosen measure has the size "${size}". They have:\n${measureList}`);
  }
}
await runAll(names, options);
