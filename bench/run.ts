import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { alternate, type Measure, type Sizes } from './measure.js';
import { bigTable } from './measures/big-table.js';
import { drain } from './measures/drain.js';
import { enqueue } from './measures/enqueue.js';
import { enrollment, largeEnrollment } from './measures/enrollment.js';
import { forecast } from './measures/forecast.js';
import { idleCycle } from './measures/idle-cycle.js';
import { longTransaction } from './measures/long-transaction.js';
import { mail } from './measures/mail.js';
import { memory } from './measures/memory.js';
import { smallJobs } from './measures/small-jobs.js';
import { status } from './measures/status.js';
import { suppressions } from './measures/suppressions.js';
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
import { nodeOptions } from './run-node.js';
import { Servers } from './servers.js';

const MEASURES: Record<string, Measure> = {
  drain,
  enqueue,
  'small-jobs': smallJobs,
  'long-transaction': longTransaction,
  'big-table': bigTable,
  'waiting-jobs': waitingJobs,
  mail,
  suppressions,
  'idle-cycle': idleCycle,
  memory,
  status,
  forecast,
  enrollment,
  'large-enrollment': largeEnrollment,
};

const USUAL_ROUNDS = 5;
const BENCH = fileURLToPath(new URL('.', import.meta.url));

interface Options {
  rounds?: number;
  quick?: boolean;
  size?: Sizes;
  only?: RegExp;
  build: boolean;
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

function prepare({ build, profile }: Options): void {
  const npm = (args: string[], cwd: string): unknown => execFileSync('npm', args, { cwd, stdio: ['ignore', 2, 2] });
  if (!existsSync(resolve(BENCH, 'node_modules'))) npm(['ci', '--no-audit', '--no-fund'], BENCH);
  if (build) npm(['run', '--silent', 'build'], resolve(BENCH, '..'));
  if (profile) nodeOptions.push('--cpu-prof', `--cpu-prof-dir=${resolve(profile)}`);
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
  const packages = Object.entries(dependencies).map((nameAndVersion) => nameAndVersion.join(' '));
  const [hardware, software] = [describeHardware(), [...servers.versions, ...packages].join(', ')];
  console.log(`Hardware: ${hardware}\nSoftware: ${software}`);
  if (options.quick) console.log('These sizes only show that the benchmark works. The targets are for the full ones.');
  if (options.json) writeFileSync(options.json, JSON.stringify({ hardware, software, results }, null, 2));
  const missed = results.some(({ verdicts }) => verdicts.some(({ verdict }) => verdict === 'MISSED'));
  if (options.check && missed) process.exitCode = 1;
}

const measureList = Object.entries(MEASURES)
  .map(([name, { title, sizes }]) => `  ${name.padEnd(18)}${title}\n${''.padEnd(20)}${describeSizes(sizes)}`)
  .join('\n');

const program: Command = new Command('npm run bench --')
  .description('Measures Offpeak against other queues. Prints Markdown, and its progress on standard error.')
  .argument('[measures...]', 'the measures to run (default: all)')
  .option('--rounds <n>', `samples of each contender (default: ${USUAL_ROUNDS} for most measures)`, positiveInteger)
  .option('--quick', 'small sizes and one round')
  .option('--size <name=n>', 'change one size, such as tasks=20000; may be repeated', addSize)
  .option('--only <pattern>', 'only contenders whose name matches', (pattern) => new RegExp(pattern, 'i'))
  .option('--no-build', 'measure dist/ as it is')
  .option('--check', 'exit with 1 when a "must" is missed')
  .option('--json <file>', 'also write every sample to a file')
  .option('--profile <folder>', 'write a CPU profile of each process, which slows it')
  .addHelpText('after', `\nMeasures and their sizes:\n${measureList}`)
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();

const names = program.args.length > 0 ? program.args : Object.keys(MEASURES);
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
