import { OffpeakError } from '../../../db/offpeak-error.js';
import { lockClaim, spansOf } from '../../../db/queries/claims.js';
import { stoppedAmong } from '../../../db/queries/jobs.js';
import { readRemoteClaim, updateRemoteClaim } from '../../../db/queries/remote-claims.js';
import { tendJobs } from '../../jobs/tend-jobs.js';
import { toProgress } from '../../model/progress.js';
import type { QueueSettings } from '../../model/queue-options.js';
import { MAX_MESSAGE } from '../../model/size-limits.js';
import { OutageError, PermanentError, RetryLater, UncertainError } from '../../model/task-errors.js';
import { encodeResult } from '../../model/task-result.js';
import { SECOND } from '../../model/time.js';
import { shorten } from '../../model/wording.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import { ARRIVAL_MS } from '../batch.js';
import { failure, handedBack, Success, timeoutAfter, type Outcome, type TriedTask } from '../outcome.js';
import { HeldTasks } from '../settle/held-tasks.js';
import { settleTasks, type Settlement } from '../settle/settle-tasks.js';
import { deskOf } from './desk.js';
import { REMEMBERED_MS, type Handout } from './hand-out.js';

export const OUTCOMES = ['succeeded', 'error', 'permanent', 'later', 'outage', 'uncertain', 'unstarted'] as const;

interface RemoteResult {
  id: number;
  outcome: (typeof OUTCOMES)[number];
  result?: unknown;
  message?: string | null;
  until?: Date | null;
  scope?: 'group' | null;
}

interface Report {
  results: readonly RemoteResult[];
  progress: readonly { id: number; fraction: number; message?: string | null }[];
}

interface Receipt {
  leaseSeconds: number;
  /** The tasks to stop: their job was cancelled, or they have timed out. */
  cancelled: number[];
}

interface Taken extends Receipt {
  handout: Handout;
  settlement?: Settlement;
}

/** Writes a remote worker's results and renews its lease. Only a task's first result counts. */
export async function takeResults(runtime: Runtime, token: string, report: Report): Promise<Receipt> {
  const taken = await runtime.change((change) => take(runtime, change, token, report), { idempotent: true });
  const { handout, settlement, leaseSeconds, cancelled } = taken;
  const endedAt = settlement?.applied.find(({ state }) => state === 'succeeded')?.endedAt;
  if (endedAt) await deskOf(runtime, handout.taskType).noteTaskTime(endedAt - handout.startedAt);
  if (settlement?.endedJobs) await tendJobs(runtime, () => true);
  return { leaseSeconds, cancelled };
}

async function take(runtime: Runtime, change: Change, token: string, report: Report): Promise<Taken> {
  const { sql, now } = change;
  const claim = await lockClaim(sql, token);
  const row = await readRemoteClaim(sql, token);
  if (!row || !(claim ?? row.finished)) {
    throw new OffpeakError('WRONG_STATE', 'This claim has been taken back, or never existed. Stop its tasks.');
  }
  const handout = JSON.parse(row.handout_json) as Handout;
  const { settings } = deskOf(runtime, handout.taskType).client;
  const { leaseSeconds, timeoutSeconds = Infinity } = settings;
  checkIds(handout, report);
  if (!claim) return { handout, leaseSeconds, cancelled: [] };

  const held = new HeldTasks(spansOf(claim));
  const tasks = handout.tasks.filter((task) => held.has(task));
  const stopped = await stoppedAmong(sql, [...new Set(tasks.map(({ job_id }) => job_id))]);
  const cancelledJobs = new Set(stopped.filter(({ status }) => status === 'cancelled').map(({ id }) => id));
  const { startedAt, probe } = handout;
  const hasTimedOut = now - startedAt >= timeoutSeconds * SECOND;
  const results = new Map(report.results.map((result) => [result.id, result]));
  const [outcomes, cancelled]: [Outcome[], number[]] = [[], []];
  for (const task of tasks) {
    const result = results.get(task.id);
    const times = { startedAt, endedAt: now, cancelled: cancelledJobs.has(task.job_id) };
    if (result) outcomes.push(outcomeOf(task, result, settings, times));
    else if (hasTimedOut) outcomes.push(failure(task, timeoutAfter(timeoutSeconds), settings, times));
    if (!result && (hasTimedOut || times.cancelled)) cancelled.push(task.id);
  }
  const said = report.progress.map(({ id, fraction, message }) => [id, toProgress(fraction, message ?? '')] as const);
  const progress = said.length > 0 ? Object.fromEntries(said) : undefined;
  const leaseUntil = Math.round(now + leaseSeconds * SECOND);
  const countedAt = Math.min(now, startedAt + ARRIVAL_MS);
  const settlement = await settleTasks(change, [
    { token, begun: [], outcomes, progress, leaseUntil, countedAt, probe },
  ]);
  await updateRemoteClaim(sql, token, settlement.finished.length > 0, leaseUntil + REMEMBERED_MS);
  return { handout, settlement, leaseSeconds, cancelled };
}

function checkIds({ tasks }: Handout, report: Report): void {
  for (const list of [report.results, report.progress]) {
    const unnamed = new Set(tasks.map(({ id }) => id));
    const wrong = list.find(({ id }) => !unnamed.delete(id));
    if (wrong) throw new OffpeakError('INVALID_ARGUMENT', `Task ${wrong.id} is not of this claim, or is named twice.`);
  }
}

function outcomeOf(
  task: TriedTask,
  given: RemoteResult,
  settings: QueueSettings,
  times: { startedAt: number; endedAt: number; cancelled: boolean },
): Outcome {
  const { outcome, result = null, message } = given;
  if (outcome === 'unstarted') return handedBack(task);
  // The stack would be ours.
  if (outcome !== 'succeeded') return { ...failure(task, errorOf(given), settings, times), stack: undefined };
  const kept = result === null ? undefined : encodeResult(result);
  const said = [kept?.message, message].filter(Boolean).join(' ');
  const success = new Success(task, null, times.startedAt, times.endedAt);
  return { ...success, resultJson: kept?.resultJson, message: said ? shorten(said, MAX_MESSAGE) : null };
}

function errorOf({ outcome, message, until, scope }: RemoteResult): Error {
  const text = message || `The worker reported "${outcome}".`;
  if (outcome === 'later') return new RetryLater(until ?? new Date(0), text);
  if (outcome === 'outage') return new OutageError(text, { until: until ?? undefined, scope: scope ?? undefined });
  return outcome === 'permanent'
    ? new PermanentError(text)
    : outcome === 'uncertain'
      ? new UncertainError(text)
      : new Error(text);
}
