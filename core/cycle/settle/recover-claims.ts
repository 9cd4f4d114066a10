import { ignoreConflict } from '../../../db/connection/database-error.js';
import { expiredTokens, lockClaim, spansOf, type ClaimRow } from '../../../db/queries/claims.js';
import { readHeads, type TaskHead } from '../../../db/queries/tasks.js';
import { SECOND } from '../../model/time.js';
import { plural } from '../../model/wording.js';
import type { Change } from '../../runtime/change.js';
import type { Runtime } from '../../runtime/runtime.js';
import { handedBack, type Outcome } from '../outcome.js';
import { ClaimNotes } from './claim-notes.js';
import { HeldTasks } from './held-tasks.js';
import { settleTasks } from './settle-tasks.js';

/** A task fails when this many processes have died while it ran alone. */
const MAX_CRASHES_ALONE = 3;

/** Takes back the tasks of processes whose lease has run out, of any task type. It needs none of their code. */
export async function recoverClaims(runtime: Runtime): Promise<void> {
  for (const token of await expiredTokens(runtime.database.sql, runtime.clock.now())) {
    if (runtime.heldTokens.has(token)) continue;
    const recover = async (change: Change): Promise<void> => {
      // A process that froze while writing still holds its row. Waiting for it would stop every task type.
      const claim = await lockClaim(change.sql, token, { unlessLocked: true });
      if (!claim || claim.lease_ts > change.now) return;
      const notes = new ClaimNotes(claim);
      const outcomeOf = (task: TaskHead): Outcome =>
        notes.successOf(task) ?? afterCrash(task, claim, notes.startOf(task), change.now);
      await settleWhole(change, claim, outcomeOf);
      const message = `Took back ${plural(claim.size, 'task')} from ${claim.worker}, which died or froze.`;
      change.log({ type: 'claim.recovered', taskType: claim.task_type, level: 'warn', message });
    };
    await runtime.change(recover, { idempotent: true, patienceMs: SECOND }).catch(ignoreConflict);
  }
}

/** Hands back a claim of which nothing has started, if it exists. */
export async function releaseClaim(runtime: Runtime, token: string): Promise<void> {
  const release = async (change: Change): Promise<void> => {
    const claim = await lockClaim(change.sql, token);
    if (claim) await settleWhole(change, claim, handedBack);
  };
  await runtime.change(release, { idempotent: true, patienceMs: 0 });
}

async function settleWhole(change: Change, claim: ClaimRow, outcomeOf: (task: TaskHead) => Outcome): Promise<void> {
  const heads = await readHeads(change.sql, spansOf(claim));
  const outcomes = [...heads.map(outcomeOf), ...deletedFrom(claim, heads)];
  await settleTasks(change, [{ token: claim.token, begun: [], outcomes, leaseUntil: claim.lease_ts }]);
}

/** Tasks whose rows someone has deleted. They count as cancelled, so that the claim and their job can end. */
function deletedFrom(claim: ClaimRow, heads: readonly TaskHead[]): Outcome[] {
  const held = new HeldTasks(spansOf(claim));
  for (const task of heads) held.remove(task);
  const blank = { id: 0, type: claim.task_type, stage: 1, priority: 0, deadline_ts: null, bytes: 0 };
  return held.spans.flatMap(([job_id, first, last]) =>
    Array.from({ length: last - first + 1 }, (_, at): Outcome => ({
      task: { ...blank, job_id, seq: first + at },
      state: 'cancelled',
    })),
  );
}

function afterCrash(task: TaskHead, claim: ClaimRow, notedStart: number | undefined, now: number): Outcome {
  const begun = task.status === 'running' || notedStart !== undefined;
  const attempts = task.attempts + 1;
  if (claim.guarantee === 'at-most-once') {
    const message = 'Its process died while it was running, so it may or may not have had its effect.';
    return begun
      ? { task, state: 'uncertain', attempts, message, startedAt: notedStart, endedAt: now }
      : handedBack(task);
  }
  // Any task of the batch may have run, and any may be the cause. From now on each runs alone, with its start written.
  if (task.crashes === 0) return { task, state: 'pending', crashes: 1 };
  if (!begun) return handedBack(task);
  if (task.crashes < MAX_CRASHES_ALONE) return { task, state: 'pending', crashes: task.crashes + 1 };
  const message = `Its process died ${MAX_CRASHES_ALONE} times while it ran alone, so the task is the likely cause.`;
  return { task, state: 'failed', attempts, message, endedAt: now };
}
