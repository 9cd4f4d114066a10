import { faultOf } from '../../../db/connection/database-error.js';
import { PermanentError } from '../../model/task-errors.js';
import { describeError } from '../../model/thrown.js';
import { handedBack, type Outcome } from '../outcome.js';
import type { Execute, Results } from './execute.js';
import type { TaskRun } from './task-run.js';

/** The task runs, and its result is written later with others. A crash in between repeats it. */
export const runAtLeastOnce: Execute = async (run, { results, gate, sql }, isJustTaken) => {
  const { task } = run;
  let mayStart = isJustTaken ? gate.isTrusted(task, run.reallyTakenAt) : gate.mayStart(task);
  for (; mayStart === undefined; mayStart = gate.mayStart(task)) await gate.look();
  let outcome: Outcome;
  try {
    outcome = mayStart ? run.success(await run.call(sql)) : handedBack(task);
    if (run.effects) return await commitEffects(run, outcome, results);
  } catch (error) {
    outcome = run.failure(error);
  }
  results.add(task.batch, outcome);
  return outcome;
};

/** In a transaction of its own, so that tasks which cannot be stored spoil no other result. */
export async function commitEffects(run: TaskRun, outcome: Outcome, results: Results): Promise<Outcome | undefined> {
  try {
    return await results.commitAlone(run.task, () => ({ ...outcome, effects: run.effects }));
  } catch (error) {
    if (faultOf(error) !== 'other' && run.client.settings.guarantee !== 'at-most-once') throw error;
    const message = `The task ran, but what it added could not be stored: ${describeError(error)}`;
    throw new PermanentError(message, { cause: error });
  }
}
