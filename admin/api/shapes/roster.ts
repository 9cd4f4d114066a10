import * as z from 'zod';

const header = z.string().optional().describe("The file's header for this column, if it is not recognised.");

export const rosterQuery = z.strictObject({
  fileName: z.string().max(255).default('roster'),
  offering: z.string().optional().describe('For lines that name no offering.'),
  campus: z.string().optional().describe('For lines that name no campus.'),
  term: z.string().optional().describe('For lines that name no term. Lines of other terms are skipped.'),
  drops: z.stringbool().optional().describe("`true` unenrolls the students that lines drop, in the file's order."),
  ignore: z.string().optional().describe('The headers of columns not to use, with commas between.'),
  readAs: z
    .string()
    .regex(/^[^=,]+=[^=,]+(,[^=,]+=[^=,]+)*$/, 'expected VALUE=word, with commas between several')
    .optional()
    .describe("What the file's own statuses and roles mean, as in `RX=dropped,19=student`."),
  sheet: z.string().optional(),
  encoding: z.string().optional(),
  'column.student': header,
  'column.section': header,
  'column.offering': header,
  'column.number': header,
  'column.subject': header,
  'column.term': header,
  'column.campus': header,
  'column.role': header,
  'column.status': header,
});

export const columnUse = z.object({
  columns: z.record(z.string(), z.string()).describe('The header that is used for each column.'),
  ignoredColumns: z.array(z.string()),
});

export const rosterPreview = columnUse.extend({
  samples: z
    .array(z.object({ line: z.int(), values: z.record(z.string(), z.string().optional()) }))
    .describe('The first lines, as they were read.'),
  complete: z.boolean().describe('False if the file has more lines than were tried.'),
  counts: z.object({
    lines: z.int(),
    enrolled: z.int(),
    unchanged: z.int(),
    dropped: z.int().optional().describe('Only with `drops`.'),
    skipped: z.int(),
    failed: z.int(),
  }),
  problems: z.array(z.object({ line: z.int(), outcome: z.enum(['failed', 'skipped']), reason: z.string() })),
});
