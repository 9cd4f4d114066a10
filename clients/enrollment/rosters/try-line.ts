import { PermanentError } from '../../../core/index.js';
import type { Placement } from '../enrolling/enroll-student.js';
import type { Request } from '../enrolling/request.js';
import type { RosterLine } from './roster-format.js';
import type { LineProblem, LineResult } from './summary.js';

export type TriedLine = Exclude<LineResult, LineProblem> | (LineProblem & { cells: string[] });

/** For lines that are handled without a task: a refusal is the line's result, and any other error is thrown. */
export async function tryLine(one: RosterLine, enroll: (request: Request) => Promise<Placement>): Promise<TriedLine> {
  if (!('request' in one)) return one;
  try {
    const { outcome, reason = '' } = await enroll(one.request);
    return outcome === 'skipped' ? { line: one.line, cells: one.cells, outcome, reason } : { outcome };
  } catch (error) {
    if (!(error instanceof PermanentError)) throw error;
    return { line: one.line, cells: one.cells, outcome: 'failed', reason: error.message };
  }
}
