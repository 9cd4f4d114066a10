export interface LineCounts {
  /** The lines read so far. Those that are in no other count are waiting or were cancelled. */
  lines: number;
  enrolled: number;
  /** The student was in the section already. */
  unchanged: number;
  /** Only in an import with `drops`. */
  dropped?: number;
  skipped: number;
  failed: number;
}

export interface LineProblem {
  line: number;
  outcome: 'failed' | 'skipped';
  reason: string;
}

export interface RosterSummary {
  counts: LineCounts;
  /** In the order of the file: the first 1,000 lines that failed, and the first 1,000 that were skipped. */
  problems: LineProblem[];
  /** Why the file could not be read to its end. */
  error?: string;
}

export const MAX_PROBLEMS = 1000;

export function emptySummary({ drops }: { drops?: boolean }): RosterSummary {
  const counts = { lines: 0, enrolled: 0, unchanged: 0, ...(drops && { dropped: 0 }), skipped: 0, failed: 0 };
  return { counts, problems: [] };
}

/** What became of a line. */
export type LineResult = LineProblem | { outcome: 'enrolled' | 'unchanged' | 'dropped' };

export function countLine({ counts, problems }: RosterSummary, result: LineResult): void {
  counts.lines++;
  const total = (counts[result.outcome] = (counts[result.outcome] ?? 0) + 1);
  if (total > MAX_PROBLEMS || !('reason' in result)) return;
  problems.push({ line: result.line, outcome: result.outcome, reason: result.reason });
}
