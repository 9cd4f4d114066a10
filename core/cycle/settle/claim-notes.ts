// An at-most-once task must wait for a write before it starts. For quick tasks that write would be most of the work, so
// between two settlements their starts and successes are only noted in the claim's row, which takes one statement.
// Whoever takes over a dead process's claim reads the notes.
import type { ClaimRow } from '../../../db/queries/claims.js';
import type { TaskHead, TaskPlace } from '../../../db/queries/tasks.js';
import type { Outcome } from '../outcome.js';

interface Notes {
  at: number;
  begun: number[];
  succeeded: [id: number, startedAt?: number, endedAt?: number, message?: string | null, resultJson?: string][];
}

export function encodeNotes(begun: readonly TaskPlace[], successes: readonly Outcome[], at: number): string {
  return JSON.stringify({
    at,
    begun: begun.map(({ id }) => id),
    succeeded: successes.map(({ task, startedAt, endedAt, message, resultJson }) => [
      task.id,
      startedAt,
      endedAt,
      message,
      resultJson,
    ]),
  } satisfies Notes);
}

export class ClaimNotes {
  readonly #notes: Notes;

  constructor({ notes_json }: ClaimRow) {
    this.#notes = notes_json === null ? { at: 0, begun: [], succeeded: [] } : (JSON.parse(notes_json) as Notes);
  }

  startOf({ id }: TaskPlace): number | undefined {
    return this.#notes.begun.includes(id) ? this.#notes.at : undefined;
  }

  successOf(task: TaskHead): Outcome | undefined {
    const noted = this.#notes.succeeded.find(([id]) => id === task.id);
    if (!noted) return undefined;
    const [, startedAt, endedAt, message, resultJson] = noted;
    return { task, state: 'succeeded', attempts: task.attempts + 1, message, resultJson, startedAt, endedAt };
  }
}
