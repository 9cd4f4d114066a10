import * as z from 'zod';
import { PermanentError } from '../../../core/index.js';
import { id } from '../options.js';

const requestFields = z.strictObject({
  student: id,
  /** The id of a section, or with an offering also its number. */
  section: id.optional(),
  offering: id.optional(),
  /** The offering is only the file's default, so the line may name a section of another. */
  offeringIsDefault: z.boolean().optional(),
  number: id.optional(),
  campus: id.optional(),
  term: id.optional(),
  /** The file has other terms too, so a section that has none cannot be taken to be of this one. */
  severalTerms: z.boolean().optional(),
  /** Takes the student out of the section instead. */
  drop: z.boolean().optional(),
});

/** What one line asks for. */
export type Request = z.output<typeof requestFields>;

const line = z.int().min(1);
/** It runs only when the line before it has ended. */
const inOrder = z.boolean().optional();

export const enrollmentData = z.union([
  requestFields
    .extend({ line: line.optional(), inOrder })
    .refine(({ section, offering }) => section ?? offering, 'Give a section or an offering'),
  // A line that cannot be read is a task too, so that the job's counts are those of the file.
  z.strictObject({ line, problem: z.string(), inOrder }),
]);

export type EnrollmentData = z.output<typeof enrollmentData>;

/** A rule forbids the enrollment. The message follows "Line 14: ". */
export class Refusal extends PermanentError {}
