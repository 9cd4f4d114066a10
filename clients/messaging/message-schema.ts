import * as z from 'zod';
import { OffpeakError } from '../../core/index.js';
import { type Address, notAnAddress, oneLine, parseAddress, parseAddresses } from './address.js';
import { listName } from './list-name.js';
import { ScreenedLines } from './mailing/screened-lines.js';
import { clashesWithList } from './unsubscribe/list-headers.js';

const MB = 1024 * 1024;
const MAX_BODY_BYTES = 2 * MB;
export const MAX_ATTACHMENT_BYTES = 20 * MB;
const MAX_ATTACHMENTS = 50;
export const MAX_SUBJECT_LENGTH = 900;
const MAX_HEADERS = 50;
const MAX_HEADER_LENGTH = 4000;
const MAX_ADDRESSES = 1000;

const HEADER_NAME = /^[a-z][a-z0-9_-]{0,75}$/i;
// These decide who gets the mail, who it is from and how it is read, so they come only from their own fields.
const RESERVED_HEADER =
  /^(from|sender|to|cc|bcc|reply-to|subject|date|message-id|return-path|mime-version|resent-.*|content-(type|transfer-encoding|disposition))$/i;
const SINGLE_HEADER = /^(list-id|list-unsubscribe-post|in-reply-to|references)$/i;
// UTF-16 that was read as UTF-8 has a NUL beside each Latin letter, space and line end.
const MISREAD = /\0[^\0]{0,40}\0/;

const mailbox = z.union([z.string(), z.strictObject({ address: z.string(), name: z.string().optional() })]);

const addresses = z
  .union([mailbox, z.array(mailbox)], { error: 'Give an address, or an array of them' })
  .transform((input, context): Address[] => {
    const written = [input]
      .flat()
      .flatMap<string | Address>((item) => (typeof item === 'string' ? parseAddresses(item) : item));
    if (written.length > MAX_ADDRESSES) {
      context.addIssue(`More than ${MAX_ADDRESSES} addresses. Send a mailing instead`);
      return z.NEVER;
    }
    return written.flatMap((item) => {
      const address = parseAddress(item);
      if (!address) context.addIssue(notAnAddress(typeof item === 'string' ? item : item.address));
      return address ?? [];
    });
  });

const sender = mailbox.transform((input, context): Address => {
  const address = parseAddress(input);
  if (!address) context.addIssue(notAnAddress(typeof input === 'string' ? input : input.address));
  return address ?? z.NEVER;
});

const attachment = z
  .strictObject({
    filename: z.string().transform(oneLine).pipe(z.string().min(1).max(255)),
    content: z.union([z.string(), z.custom<Uint8Array>((value) => value instanceof Uint8Array)], {
      error: 'Give the content as a Buffer or a string. Paths and URLs are not read',
    }),
    /** How a string holds the content. */
    encoding: z.enum(['utf8', 'base64']).optional(),
    contentType: z
      .string()
      .max(255)
      .regex(/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/, 'Give a type such as application/pdf')
      .optional(),
    /** Lets the HTML show the attachment, as in `<img src="cid:logo">`. */
    cid: z
      .string()
      .regex(/^[\w.@-]{1,200}$/, 'Use only letters, digits and . _ - @')
      .optional(),
  })
  .transform(({ content, encoding, ...details }, context) => {
    if (typeof content !== 'string') {
      return { ...details, content: Buffer.from(content.buffer, content.byteOffset, content.byteLength) };
    }
    if (encoding === 'base64' && /[^\w+/=\s-]/.test(content)) context.addIssue('The content is not base64');
    return { ...details, content: Buffer.from(content, encoding) };
  });

const attachments = z
  .array(attachment)
  .max(MAX_ATTACHMENTS)
  .superRefine((files, context) => {
    const bytes = files.reduce((sum, { content }) => sum + content.length, 0);
    if (bytes > MAX_ATTACHMENT_BYTES)
      context.addIssue(`${overLimit(bytes, MAX_ATTACHMENT_BYTES)}. Send a link instead`);
  });

const headerValue = z.string().max(MAX_HEADER_LENGTH);

const headers = z.record(z.string(), z.union([headerValue, z.array(headerValue)])).superRefine((all, context) => {
  const names = Object.entries(all).flatMap(([name, values]) => [values].flat().map(() => name));
  if (names.length > MAX_HEADERS) context.addIssue(`More than ${MAX_HEADERS} headers`);
  const count = (name: string): number => names.filter((other) => other.toLowerCase() === name.toLowerCase()).length;
  for (const name of new Set(names)) {
    if (!HEADER_NAME.test(name)) context.addIssue(`${JSON.stringify(name)} is not the name of a header`);
    else if (RESERVED_HEADER.test(name)) context.addIssue(`${name} cannot be set as an extra header`);
    else if (SINGLE_HEADER.test(name) && count(name) > 1) context.addIssue(`A mail can have only one ${name}`);
  }
});

const contentFields = {
  subject: z.string().transform(oneLine).pipe(z.string().min(1, 'Give a subject').max(MAX_SUBJECT_LENGTH)),
  text: z.string().optional(),
  html: z.string().optional(),
  from: sender.optional(),
  replyTo: addresses.optional(),
  headers: headers.optional(),
  attachments: attachments.optional(),
};

function checkBody({ text, html }: { text?: string; html?: string }, context: z.RefinementCtx): void {
  const refuse = (message: string): void => context.addIssue({ code: 'custom', path: ['text'], message });
  if (text === undefined && html === undefined) refuse('Give text, html or both');
  if (MISREAD.test(text ?? '') || MISREAD.test(html ?? ''))
    refuse('The body is full of NUL characters. If its file is in UTF-16, save it as UTF-8');
  const bytes = Buffer.byteLength(text ?? '') + Buffer.byteLength(html ?? '');
  if (bytes > MAX_BODY_BYTES) refuse(`${overLimit(bytes, MAX_BODY_BYTES)} for text and html. Attach large images`);
}

function overLimit(bytes: number, limit: number): string {
  return `${(Math.ceil((bytes / MB) * 10) / 10).toFixed(1)} MB is over the limit of ${limit / MB} MB`;
}

const templateSchema = z
  .strictObject({
    ...contentFields,
    /** Gives each mail a link by which its recipient can leave this list. */
    list: listName.optional(),
  })
  .superRefine(checkBody)
  .superRefine(({ list, headers = {} }, context) => {
    for (const [name, values] of list === undefined ? [] : Object.entries(headers)) {
      if (![values].flat().some((value) => clashesWithList(name, value))) continue;
      context.addIssue({ code: 'custom', path: ['headers'], message: `A list brings its own ${name}. Leave one out` });
    }
  });

const messageSchema = z
  .strictObject({ to: addresses.optional(), cc: addresses.optional(), bcc: addresses.optional(), ...contentFields })
  .superRefine(checkBody)
  .refine(({ to, cc, bcc }) => [to, cc, bcc].some((list) => list?.length), {
    path: ['to'],
    error: 'Give at least one recipient',
  });

const templatedSchema = z.strictObject({
  /** What `storeTemplate` returned. */
  template: z.string(),
  /** If this is not an address, the recipient is skipped and reported. */
  to: mailbox,
  values: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).nullish()).optional(),
  /** What the completion email calls a recipient who is skipped, such as "Student 0042". */
  label: z.string().max(200).optional(),
});

/** One email, sent as written. */
export type MessageInput = z.input<typeof messageSchema>;
export type CheckedMessage = z.output<typeof messageSchema>;
/** One recipient of a template that is stored in the same job. */
export type TemplatedMessageInput = z.input<typeof templatedSchema>;
/** An email whose subject, text, html and headers may hold `{{ column }}`. */
export type MailTemplate = z.input<typeof templateSchema>;
/** What an email says, checked. */
export type Content = z.output<typeof templateSchema>;

export type CheckedItem = CheckedMessage | TemplatedMessageInput | ScreenedLines;
export type ItemSchema = z.ZodType<CheckedItem, MessageInput | TemplatedMessageInput>;

// A union would say only that an item is neither kind. This names the field that is wrong in the kind that was meant.
export const itemSchema = z.unknown().transform((item, context) => {
  if (item instanceof ScreenedLines) return item;
  const result = ('template' in Object(item) ? templatedSchema : messageSchema).safeParse(item);
  if (result.success) return result.data;
  for (const { path, message } of result.error.issues) context.addIssue({ code: 'custom', path, message });
  return z.NEVER;
}) as unknown as ItemSchema;

export function parseTemplate(template: unknown): Content {
  const result = templateSchema.safeParse(template);
  if (result.success) return result.data;
  const causes = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `field "${path.join('.')}": ${message}` : message,
  );
  throw new OffpeakError('INVALID_DATA', `The mailing is not valid: ${causes.slice(0, 5).join('; ')}.`);
}
