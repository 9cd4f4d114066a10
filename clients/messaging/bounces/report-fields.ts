// The reports that are meant for programs: delivery status (RFC 3464), abuse (RFC 5965), and Amazon SES's JSON.
import * as z from 'zod';
import type { Failure } from './judge-failure.js';

export interface Named {
  /** Where the mail ended, and then any addresses that it was forwarded from. Empty if the report hides them. */
  addresses: string[];
}

export type Finding = Named & (Failure | { complaint: string });

const ADDRESS =
  /(?<![\p{L}\p{N}_.+=%&-])[\p{L}\p{N}_][\p{L}\p{N}_.+=%&'-]{0,127}@[\p{L}\p{N}-]{1,63}(\.[\p{L}\p{N}-]{1,63}){1,10}/gu;
const DELIVERED = /^(delivered|deliverable|relayed|expanded)/i;
/** The other types report a failed signature, or take a complaint back. */
const COMPLAINT = /^(abuse|fraud|other|opt-out)/i;

export function addressesIn(text = ''): string[] {
  return [...new Set(text.toLowerCase().match(ADDRESS))];
}

/** The values of a field, with their continuation lines. */
export function fieldsIn(text: string, name: string): string[] {
  return [...text.matchAll(new RegExp(`^${name} ?:(.*(?:\\n[ \\t].*){0,40})`, 'gim'))].map(([, value = '']) =>
    value.trim(),
  );
}

/** Undefined if there is no such report, and empty if it tells only of success. */
export function readDeliveryStatus(text: string): (Named & Failure)[] | undefined {
  const blocks = recipientBlocks(text).flatMap((block) => {
    const field = (name: string): string => fieldsIn(block, name)[0] ?? '';
    const addresses = [...new Set(['Final-Recipient', 'Original-Recipient'].flatMap((name) => mailboxOf(field(name))))];
    return addresses.length > 0 ? { addresses, field } : [];
  });
  if (blocks.length === 0) return undefined;
  return blocks.flatMap(({ addresses, field }) => {
    const [, status, comment = ''] = /^(\d\.\d+\.\d+)?\s*(?:\((.*)\))?/s.exec(field('Status')) ?? [];
    if (DELIVERED.test(field('Action')) || status?.startsWith('2')) return [];
    const words =
      field('Diagnostic-Code')
        .replace(/^[\w-]+ ?;/, '')
        .trim() || comment;
    return { addresses, status, words, isDelay: /^delayed/i.test(field('Action')) };
  });
}

/** The field holds one address, so it may have characters that could not be told from prose. */
function mailboxOf(field: string): string[] {
  const written = /^(?:[\w-]+ ?;)?\s*<?([^\s<>@;:]+@[^\s<>@;:"]+)>?$/.exec(field)?.[1];
  return written ? [written.toLowerCase()] : addressesIn(field).slice(0, 1);
}

/** Some servers leave out the empty line between two recipients. */
function recipientBlocks(text: string): string[] {
  return text.split(/\n[ \t]*\n/).flatMap((block) => {
    const first = /^(Original|Final)-Recipient/im.exec(block)?.[0];
    if (!first) return [];
    return fieldsIn(block, first).length > 1 ? block.split(new RegExp(`^(?=${first})`, 'im')) : block;
  });
}

export function readFeedback(text: string, original: string): Finding[] | undefined {
  const [type] = fieldsIn(text, 'Feedback-Type');
  if (type === undefined) return undefined;
  if (!COMPLAINT.test(type)) return [];
  const named = addressesIn(fieldsIn(text, '(?:Original-Rcpt-To|Removal-Recipient)').join(' '));
  return complaints(
    named.length > 0 ? named : addressesIn(fieldsIn(original, 'To')[0]),
    `Reported as spam (${type.slice(0, 20)})`,
  );
}

export function complaints(addresses: readonly string[], complaint: string): Finding[] {
  if (addresses.length === 0) return [{ addresses: [], complaint }];
  return addresses.map((address) => ({ addresses: [address], complaint }));
}

const sesRecipients = z.array(
  z.object({ emailAddress: z.string(), status: z.string().optional(), diagnosticCode: z.string().optional() }),
);
const sesEvent = z.object({
  mail: z.object({}),
  bounce: z.object({ bounceType: z.string(), bouncedRecipients: sesRecipients }).optional(),
  complaint: z.object({ complainedRecipients: sesRecipients, complaintFeedbackType: z.string().nullish() }).optional(),
});

export function readSesEvent(text: string): Finding[] | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  // A long line is broken with "!" on its way, and a footer follows.
  const outer = parseJson(text.replace(/!\n /g, '').replace(/\n--\s*\n.*/s, ''));
  const { data } = sesEvent.safeParse(typeof outer?.Message === 'string' ? parseJson(outer.Message) : outer);
  if (!data) return undefined;
  const { bounce, complaint } = data;
  if (complaint && COMPLAINT.test(complaint.complaintFeedbackType ?? 'abuse')) {
    return complaints(
      complaint.complainedRecipients.flatMap(({ emailAddress }) => mailboxOf(emailAddress)),
      'Reported as spam',
    );
  }
  return (bounce?.bouncedRecipients ?? []).map(({ emailAddress, status, diagnosticCode = '' }) => ({
    addresses: mailboxOf(emailAddress),
    status,
    words: diagnosticCode.replace(/^smtp;/, ''),
    isDelay: bounce?.bounceType !== 'Permanent',
  }));
}

function parseJson(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return undefined;
  }
}
