import type { Offpeak, Sql, TaskRecord } from '../../../core/index.js';
import { emptySummary, type LineProblem, MAX_PROBLEMS, type RosterSummary } from './summary.js';

export interface FailedLine {
  line: number;
  cells: string[];
  reason: string;
}

const PAGE = 500;

async function* failedTasks(offpeak: Offpeak, jobId: number): AsyncGenerator<TaskRecord[]> {
  for (let after = 0, full = true; full;) {
    const page = await offpeak.jobs.tasks(jobId, { states: ['failed'], after, limit: PAGE });
    yield page;
    after = page.at(-1)?.position ?? after;
    full = page.length === PAGE;
  }
}

function problemOf({ type, data, message }: TaskRecord): LineProblem | undefined {
  const { line } = data as { line?: number };
  return type === 'enrollment' && line ? { line, outcome: 'failed', reason: message ?? '' } : undefined;
}

export async function summarizeJob(
  offpeak: Offpeak,
  jobId: number,
  options: { drops?: boolean },
): Promise<RosterSummary> {
  const summary = emptySummary(options);
  const { counts, problems } = summary;
  const outcomes = await offpeak
    .sql()
    .query<{ outcome: 'queued' | 'enrolled' | 'unchanged' | 'skipped'; total: number }>(
      'SELECT outcome, COUNT(*) AS total FROM {queued_enrollments} WHERE job_id = ? GROUP BY outcome',
      [jobId],
    );
  for (const { outcome, total } of outcomes) {
    counts.lines += Number(total);
    if (outcome !== 'queued') counts[outcome] = Number(total);
  }
  if (options.drops) {
    const text = 'SELECT COUNT(*) AS total FROM {offpeak_dropped_lines} WHERE job_id = ?';
    counts.dropped = Number((await offpeak.sql().query<{ total: number }>(text, [jobId]))[0]?.total);
  }
  for await (const page of failedTasks(offpeak, jobId)) {
    for (const task of page) {
      const problem = problemOf(task);
      if (!problem) summary.error ??= task.message ?? undefined;
      else if (++counts.failed <= MAX_PROBLEMS) problems.push(problem);
    }
  }
  if (counts.skipped > 0) problems.push(...(await firstSkipped(offpeak.sql(), jobId)));
  problems.sort((a, b) => a.line - b.line);
  return summary;
}

function firstSkipped(sql: Sql, jobId: number): Promise<LineProblem[]> {
  return sql.query(
    `SELECT line, outcome, skip_reason AS reason FROM {queued_enrollments}
     WHERE job_id = ? AND outcome = 'skipped' ORDER BY line LIMIT ?`,
    [jobId, MAX_PROBLEMS],
  );
}

export async function* failedLinesOfJob(offpeak: Offpeak, jobId: number): AsyncGenerator<FailedLine> {
  for await (const page of failedTasks(offpeak, jobId)) {
    const reasons = new Map(page.flatMap((task) => problemOf(task) ?? []).map(({ line, reason }) => [line, reason]));
    const rows = await offpeak
      .sql()
      .query<{ line: number; cells_json: string }>(
        'SELECT line, cells_json FROM {queued_enrollments} WHERE job_id = ? AND line IN (?) ORDER BY line',
        [jobId, [...reasons.keys()]],
      );
    for (const { line, cells_json } of rows) {
      yield { line, cells: JSON.parse(cells_json) as string[], reason: reasons.get(line) ?? '' };
    }
  }
}
