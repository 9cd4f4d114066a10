import * as z from 'zod';
import { OffpeakError } from '../../db/offpeak-error.js';
import { actor, jobId, parse } from './arguments.js';

export interface PauseOptions {
  /** When to resume by itself. */
  until?: Date;
  /** Who did it, for the event log. */
  by?: string;
}

export const byOption = z.strictObject({ by: actor });
const pauseOptions = byOption.extend({ until: z.date().optional() });

export function parseBy(options: unknown): string | undefined {
  return parse(byOption, options, 'The options are not valid').by;
}

export function parsePause(options: unknown, now: number): { until?: number; by?: string; span: string } {
  const { until, by } = parse(pauseOptions, options, 'The options of pause are not valid');
  if (until && until.getTime() <= now) {
    throw new OffpeakError('INVALID_ARGUMENT', `A pause cannot end at ${until.toISOString()}, which has passed.`);
  }
  return { until: until?.getTime(), by, span: until ? ` until ${until.toISOString()}` : '' };
}

export function parseJobId(id: unknown): number {
  return parse(jobId, id, 'The job id is not valid');
}
