// Words cannot always tell whether a refusal is about one mail or about the sender, so what happens next decides:
//
//   refused, and no other mail to try or refused alike   it stands alone, and the mail fails
//   refused, another mail accepted, refused again        it is about this mail, which fails
//   refused, and later accepted                          it was about the sender, for every mail that got it
//   refused for hours, from where one domain begins      it is about that domain, and the mail fails
//   refused, like those before it                        the mail waits, and a long run of them is an outage
import type { Reply } from '../smtp/read-reply.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const PATIENCE_MS = 3 * DAY;
/** A completion email must outlast the refusal that it reports. */
const NOTICE_PATIENCE_MS = 14 * DAY;
/** More than the dead addresses that a list is likely to have in a row. */
const LONG_RUN = 40;
const LONG_RUN_MS = 30 * MINUTE;
const MANY_DOMAINS = 3;
/** More than would share a policy, and its wording, by chance. */
const UNRELATED_DOMAINS = 5;
/** A block of the sender may begin just where a domain does, but seldom where the last and a large one does. */
const DOMAIN_RUN = 5;
const DOMAIN_PATIENCE_MS = 4 * HOUR;

export interface Refusal {
  taskId: number;
  recipient: string;
  /**
   * - `open`: no mail has been accepted since.
   * - `passed`: one has, that was begun later.
   * - `lifted`: one has, that had this very refusal before.
   */
  state: 'open' | 'passed' | 'lifted';
  /** When the mail began to wait. */
  since: number;
  /** The mail has failed. */
  ended: boolean;
}

interface Evidence {
  reply: Reply;
  own: Refusal;
  /** The latest refusals of other mails with the same gist. */
  alike: readonly Refusal[];
  /** The mail has had this refusal before. */
  isRepeat: boolean;
  isNotice: boolean;
  /** Mail that has not been refused is due. */
  hasUntried: boolean;
  now: number;
}

export type Ruling = { kind: 'stands' | 'expired' | 'outage' } | { kind: 'wait'; until: number };

const domainOf = ({ recipient }: Refusal): string => recipient.slice(recipient.lastIndexOf('@') + 1);
const countDomains = (refusals: readonly Refusal[]): number => new Set(refusals.map(domainOf)).size;
const countRecipients = (refusals: readonly Refusal[]): number => new Set(refusals.map((one) => one.recipient)).size;
const isOpen = ({ state }: Refusal): boolean => state === 'open';
const isPolicy = ({ about, status = '' }: Reply): boolean => about === 'sender' || /^\d\.7\./.test(status);

export function weighRefusal(evidence: Evidence): Ruling {
  const { own, alike, isRepeat, isNotice, hasUntried, now } = evidence;
  const givesUpAt = own.since + (isNotice ? NOTICE_PATIENCE_MS : PATIENCE_MS);
  if (now >= givesUpAt) return { kind: 'expired' };
  if (!isNotice && isAboutThisMail(evidence)) return { kind: 'stands' };
  // An outage spares the mail that is untried. With none, it would only hold up the next to be enqueued.
  if (hasUntried && isLongRun(evidence)) return { kind: 'outage' };

  // A try spends allowance, so under a slow profile frequent ones would keep the untried mail from its turn.
  const age = now - own.since;
  const delay = hasUntried && !isNotice ? 2 * age : Math.min(age / 6, 2 * HOUR);
  // The more that wait, the rarer each one's turn, which leaves allowance for mail that is enqueued meanwhile.
  const others = isRepeat && !isNotice ? alike.filter((one) => isOpen(one) && !one.ended).length : 0;
  const turn = Math.min(others * 2 * MINUTE, 40 * MINUTE);
  return { kind: 'wait', until: Math.min(now + Math.max(5 * MINUTE, turn, Math.round(delay)), givesUpAt) };
}

/** Whether one accepted mail would settle it with no second try. */
export function isIsolated({ reply, alike }: Pick<Evidence, 'reply' | 'alike'>): boolean {
  return !pointsAtSender(reply, alike) && alike.every((other) => other.ended && !isOpen(other));
}

/** Whether, with nobody else to try, it would be settled by knowing that the job's other domains took their mail. */
export function mayBeOneDomain({ own, alike, isNotice, hasUntried, now }: Evidence): boolean {
  if (isNotice || hasUntried || !isOpen(own) || now - own.since < DOMAIN_PATIENCE_MS) return false;
  const run = [own, ...alike.filter(isOpen)];
  const hasLifted = alike.some(({ state }) => state === 'lifted');
  return !hasLifted && countDomains(run) === 1 && countRecipients(run) >= DOMAIN_RUN;
}

function pointsAtSender(reply: Reply, alike: readonly Refusal[]): boolean {
  return reply.about === 'sender' || alike.some(({ state }) => state === 'lifted');
}

function isAboutThisMail({ reply, own, alike, isRepeat, hasUntried }: Evidence): boolean {
  const run = alike.filter(isOpen);
  if (isOpen(own)) return !hasUntried && !pointsAtSender(reply, alike) && countRecipients([own, ...run]) === 1;
  if (own.state === 'lifted' || countRecipients(run) > 1) return false;
  // A server that will not relay for us still takes mail for its own domain, which proves nothing.
  if (reply.about === 'sender' && countDomains([own, ...alike]) >= MANY_DOMAINS) return false;
  // Fewer will do while mail is untried, which may show that it is more.
  const tooMany = hasUntried ? MANY_DOMAINS : UNRELATED_DOMAINS;
  if (isPolicy(reply) && countDomains([own, ...alike.filter(({ ended }) => !ended)]) >= tooMany) return false;
  return isRepeat || isIsolated({ reply, alike });
}

function isLongRun({ reply, own, alike, now }: Evidence): boolean {
  const refusingAlone = new Set(alike.filter(({ state }) => state === 'passed').map(domainOf));
  const run = [own, ...alike].filter((one) => isOpen(one) && !one.ended && !refusingAlone.has(domainOf(one)));
  if (!run.includes(own) || run.length < 3) return false;
  if (isPolicy(reply) && countDomains(run) >= MANY_DOMAINS) return true;
  return run.length >= LONG_RUN || run.some(({ since }) => now - since >= LONG_RUN_MS);
}
