import { availableParallelism, cpus, totalmem, type } from 'node:os';
import { median, type Sample, type Target } from './measure.js';

export interface Summary extends Sample {
  contender: string;
  fastest: number;
  slowest: number;
}

export type Verdict = Target & { value: number; verdict?: 'aim met' | 'must met' | 'MISSED' };

/** Time and figures are medians of the rounds. Memory is the worst of them, because a host kills for a single peak. */
export function summarise(contender: string, samples: Sample[]): Summary {
  const seconds = samples.map((sample) => sample.seconds);
  return {
    contender,
    tasks: samples[0]!.tasks,
    seconds: median(seconds),
    figures: Object.fromEntries(
      Object.keys(samples[0]!.figures ?? {}).map((name) => [name, median(samples.map((one) => one.figures![name]!))]),
    ),
    fastest: Math.min(...seconds),
    slowest: Math.max(...seconds),
    megabytes: Math.max(...samples.map((sample) => sample.megabytes)),
  };
}

/** Judges the targets whose contenders ran. */
export function judge(targets: Target[], summaries: Summary[]): Verdict[] {
  return targets.flatMap((given): Verdict[] => {
    const target = 'against' in given ? { ...given, against: fastestOf([given.against].flat(), summaries) } : given;
    const value = valueOf(target, summaries);
    if (value === undefined) return [];
    if (target.must === undefined) return [{ ...target, value }];
    const meets = (bound?: number): boolean =>
      bound !== undefined && (target.kind === 'speed' ? value >= bound : value <= bound);
    return [{ ...target, value, verdict: meets(target.aim) ? 'aim met' : meets(target.must) ? 'must met' : 'MISSED' }];
  });
}

function fastestOf(names: string[], summaries: Summary[]): string {
  const ran = summaries.filter(({ contender }) => names.includes(contender));
  return ran.sort((a, b) => a.seconds - b.seconds)[0]?.contender ?? names[0]!;
}

function valueOf(target: Target, summaries: Summary[]): number | undefined {
  const find = (name: string): Summary | undefined => summaries.find(({ contender }) => contender === name);
  const own = find(target.of);
  if (!own) return undefined;
  if (target.kind === 'figure') return own.figures?.[target.figure];
  if (!('against' in target)) {
    return { memory: own.megabytes, seconds: own.seconds, milliseconds: own.seconds * 1000 }[target.kind];
  }
  const other = find(String(target.against));
  if (!other) return undefined;
  return target.kind === 'speed' ? other.seconds / own.seconds : own.seconds / other.seconds;
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

export function duration(seconds: number): string {
  return seconds >= 1 ? `${seconds.toFixed(2)} s` : `${(seconds * 1000).toFixed(seconds < 0.1 ? 1 : 0)} ms`;
}

export function summaryTable(summaries: Summary[]): string {
  const more = [...new Set(summaries.flatMap(({ figures = {} }) => Object.keys(figures)))];
  return markdownTable(
    ['Contender', 'Tasks/s', 'Median', 'Range', 'Peak memory', ...more],
    summaries.map(({ contender, tasks, seconds, fastest, slowest, megabytes, figures }) => [
      contender,
      tasks ? whole(tasks / seconds) : '',
      duration(seconds),
      `${duration(fastest)} to ${duration(slowest)}`,
      `${whole(megabytes)} MB`,
      ...more.map((name) => figures?.[name]?.toFixed(1) ?? ''),
    ]),
  );
}

const UNITS = { speed: '×', time: '×', memory: ' MB', seconds: ' s', milliseconds: ' ms', figure: '' };

export function verdictTable(verdicts: Verdict[]): string {
  return markdownTable(
    ['Of', 'Against', 'Measured', 'Must', 'Aim', 'Verdict'],
    verdicts.map((row) => {
      const [sign, unit] = [row.kind === 'speed' ? '≥' : '≤', UNITS[row.kind]];
      const bound = (value?: number): string => (value === undefined ? '' : `${sign} ${value}${unit}`);
      return [
        row.kind === 'figure' ? `${row.of}: ${row.figure}` : row.of,
        'against' in row ? String(row.against) : '',
        `${row.value.toFixed(row.kind === 'memory' ? 1 : 2)}${unit}${'against' in row ? ` the ${row.kind}` : ''}`,
        bound(row.must),
        bound(row.aim),
        row.verdict ?? '',
      ];
    }),
  );
}

/** Leaves out empty columns, and pads the rest so that it also reads in a terminal. */
function markdownTable(head: string[], rows: string[][]): string {
  const columns = [...head.keys()].filter((column) => rows.some((row) => row[column]));
  const width = (column: number): number => Math.max(...[head, ...rows].map((row) => row[column]!.length));
  const line = (row: string[], fill = ' '): string =>
    `| ${columns.map((column) => row[column]!.padEnd(width(column), fill)).join(' | ')} |`;
  const rule = head.map(() => '');
  return [line(head), line(rule, '-'), ...rows.map((row) => line(row))].join('\n');
}

export function describeHardware(nodeVersion: string): string {
  const gibibytes = Math.round(totalmem() / 2 ** 30);
  return `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${gibibytes} GiB, ${type()}, Node ${nodeVersion}`;
}
