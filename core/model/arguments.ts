import * as z from 'zod';
import { OffpeakError, type ErrorCode } from '../../db/offpeak-error.js';
import type { SchemaIssue } from './schema.js';
import { MAX_PRIORITY } from './size-limits.js';

export const typeName = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.: -]{0,63}(?<! )$/u, 'use up to 64 letters, digits, spaces and _ . : -');
export const priority = z.int().min(-MAX_PRIORITY).max(MAX_PRIORITY);
export const count = z.int().min(0).max(2_000_000_000);
export const positiveCount = count.min(1);
export const durationSeconds = z.int().min(1).max(3_000_000_000);
export const jobId = z.int().min(1);
export const actor = z.string().max(191).optional();
export const address = z
  .string()
  .trim()
  .max(191)
  .regex(/^[^\s@<>,;"]+@[^\s@<>,;"]+$/, 'expected one email address');

export function parse<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
  code: ErrorCode = 'INVALID_ARGUMENT',
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new OffpeakError(code, `${subject}: ${describeIssues(result.error)}`);
}

export function describeIssues({ issues }: { readonly issues: readonly SchemaIssue[] }): string {
  return [...issues]
    .slice(0, 5)
    .map(({ path = [], message }) => {
      const keys = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step));
      return keys.length > 0 ? `field "${keys.join('.')}": ${message}` : message;
    })
    .join('; ');
}
