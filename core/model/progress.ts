import { OffpeakError } from '../../db/offpeak-error.js';
import type { ClaimRow } from '../../db/queries/claims.js';
import { shorten } from './wording.js';

export interface TaskProgress {
  /** From 0 to 1. */
  fraction: number;
  message: string | null;
}

const MAX_MESSAGE = 200;
/** A sum of fractions can pass 1 by a little. */
const ROUNDING = 1e-6;

export function toProgress(fraction: number, message?: string): TaskProgress {
  if (typeof fraction !== 'number' || !(fraction >= 0 && fraction <= 1 + ROUNDING)) {
    throw new OffpeakError('INVALID_ARGUMENT', `progress takes a number from 0 to 1, not ${String(fraction)}.`);
  }
  return { fraction: Math.min(1, fraction), message: message ? shorten(String(message), MAX_MESSAGE) : null };
}

/** By task id. It may hold tasks that have left the claim. */
export function progressIn({ progress_json }: ClaimRow): Record<number, TaskProgress> {
  return JSON.parse(progress_json ?? '{}') as Record<number, TaskProgress>;
}
