/**
 * What a mail server's refusal is about, as far as its codes and words tell.
 *
 * - `address`: there is no such user or domain.
 * - `mailbox`: it exists, but is full, disabled or restricted.
 * - `size`: the message is too large.
 * - `content`: the message is taken for spam, or is malformed.
 * - `greylisting`: a first try is put off on purpose.
 * - `connections`: the sender has too many open.
 * - `quota`: the sender has sent too much.
 * - `account`: the sender's own server wants a login, or does not let this account send.
 * - `sender`: its host or domain is blocked, fails a check, or may not relay.
 */
export type Subject =
  | 'address'
  | 'mailbox'
  | 'size'
  | 'content'
  | 'greylisting'
  | 'connections'
  | 'quota'
  | 'account'
  | 'sender'
  | 'unknown';

export interface Reply {
  about: Subject;
  /** Such as 550. */
  code: number | undefined;
  /** The enhanced status of RFC 3463, such as `5.1.1`. */
  status: string | undefined;
  /** Equal for replies that differ only in addresses, hosts, numbers and ids. */
  gist: string;
}

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

/** The first that matches decides. Each sees the code, the status and the words, with `@` for any address. */
const RULES: readonly [Subject, RegExp][] = [
  ['greylisting', /^4.*gr[ae]y[ -]?list/i],
  ['size', /^\S+ 5\.(3\.4|2\.3) |\bsize\b|too (big|large)|message length exceeds/i],
  [
    'connections',
    anyOf(
      /^432 4\.3\.2 /,
      /too many (\w+ ){0,2}(connections|sessions)/,
      /\b(concurrent|simultaneous|parallel) (\w+ )?(connections|sessions)/,
      /\b(connections?( count)?|thread) limit/,
    ),
  ],
  [
    'account',
    anyOf(
      /^\S+ [45]\.1\.[78] |^53[0458] /,
      // Exchange's "mailbox full" at submission is the sender's own, which keeps a copy.
      /Submission\.Exception:(QuotaExceeded|OutboundSpam)/,
      /not owned by|SendAsDenied|permissions? to send as|verified sender|address is not verified/,
      /(?<!RESOLVER.*)authentication (is )?required|temporary authentication|must authenticate|(client|you are) (was |is )?not authenticated/,
      /\b(your|sending|sender'?s?) (\w+ )?account .{0,30}(suspended|disabled|blocked|locked|restricted)/,
      /\b(outgoing|outbound|sending)\b.{0,40}\b(suspended|disabled|paused)/,
    ),
  ],
  [
    'mailbox',
    anyOf(
      /^\S+ [45]\.2\.(2|12\d) (?!.*submission)|RESOLVER\.RST/,
      /\b(mail ?(box|folder)|inbox|disk|storage)\b.{0,40}(full|quota|exceeded)/,
      /\b(user|recipient|account)('s)? (is |has )?(over ?|exceeded ((?!send|daily|hourly)\w+ )?)?quota/,
      /quota.{0,40}\b(mail ?box|inbox|disk|storage)|^552 .*(over ?quota|(?<!send\w* )quota exceeded)/,
      /\bis receiving mail\b|out of storage/,
    ),
  ],
  // How Exchange Online says that its directory has no such user.
  ['address', /^550 5\.4\.1 (@ )?Recipient address rejected: Access denied/i],
  // Servers give this status for a bad sender too, and then say so.
  ['address', /^\S+ [45]\.1\.([1236]|10) (?!.*\b(sender|from address)\b)/i],
  [
    'quota',
    anyOf(
      /\b[45]\.4\.5\b|throttl|\b(rate|frequency)[ -]?(limit|exceeded)/,
      /\b(send(ing|er)?|submission|relay|outgoing|outbound|daily|hourly)[ -]?(\w+ )?(quota|limit|rate)/,
      /\b(e?-?mails?|messages?|recipients?|failures) (per|an?|this|in one) ?(second|minute|hour|day)/,
      /too (many|much) (e?-?mails?|messages)|\b(messages?|e?-?mails?|connections?) (limit|quota)/,
      /quota (exceeded|reached)|(exceeded|reached) (\w+ )?quota/,
    ),
  ],
  ['content', /\b(url|link)s? in\b|\b(black|block) ?listed (url|link)|virus|malware/i],
  [
    'sender',
    anyOf(
      /^\S+ [45]\.7\.(2[0-7]|5(09|1\d)|[67]\d\d) /,
      /\b(spf|dkim|dmarc|ptr|rdns|[a-z]*rbl|dnsbl|spamhaus|spamcop|helo|ehlo|reputation|unauthenticated)\b/,
      /reverse (dns|host|lookup)|your (reverse )?host ?name|(black|block|deny) ?-?list|\bbanned\b|blocked using/,
      /\b(client host|(your|sending|source|invalid|blocked|dynamic) ip|ip (address|source))\b|\b(messages|mail) from\b/,
      /\bsender\b.{0,30}\b(rejected|refused|denied|blocked|not allowed|failed|unknown|not exist)|(unknown|invalid) sender/,
      /\brelay(ing)? (\w+ ){0,2}(denied|prohibited|not (permitted|allowed))|\b(to|not|no) relay/,
    ),
  ],
  [
    'address',
    anyOf(
      /\b(unknown|invalid|no such|bad|illegal|non-?existent|unrouteable|not a valid) (\w+ )?(user|recipient|mailbox|address|account|domain)/,
      /\b(user|recipient|mailbox|address|account|domain|host)( name)?\b[ @:]*(is |was )?(unknown|invalid|not (found|known))/,
      /(\b(user|recipient|mailbox|address|account|domain)\b|@).{0,40}(n't|not|no longer) exist|no longer (on|here|in use)|not our customer|no mailbox|null mx/,
      /doesn't have an? .{0,30}account|domain is not reachable|^\S+ 5\.1\.0 address rejected/,
      /(benutzer|empfänger|postfach|destinat\w+|utilisateur|usu[aá]rio|utente|gebruiker).{0,20}(unbekannt|inconnu|invalide|desconocido|desconhecido|sconosciuto|onbekend|inexist)/,
      /unbekannter (benutzer|empfänger)|existiert nicht|n'existe pas|no existe|não existe|non esiste|bestaat niet/,
    ),
  ],
  ['mailbox', /^\S+ [45]\.2\.1 |\b(mailbox|recipient|tried to reach) (is |has been )?(disabled|inactive|suspended)/i],
  ['content', /^\S+ [45]\.6\.|\b(spam|ube|content|headers?|attachments?|rfc ?\d+)\b/i],
];

const CODE = /^([2-5]\d\d)(?:[ -]|$)/;
const STATUS = /(?<![\d.])[245]\.\d{1,3}\.\d{1,3}(?!\.?\d)/;
const LONGEST = 2000;
const GIST_WORDS = 8;

/** Reads an SMTP reply, or the diagnostic of a bounce, which may lack the codes. */
export function readReply(text: string): Reply {
  const line = text.slice(0, LONGEST).replace(/\s+/g, ' ').trim();
  const [code, status] = [CODE.exec(line)?.[1], STATUS.exec(line)?.[0]];
  const words = line
    // An address such as rate-limit@example.edu says nothing about the reply, and nor does a link.
    .replace(/\S+/g, (word) => (word.includes('@') ? '@' : word.includes('://') ? '' : word))
    .replace(new RegExp(`(^| )${code}[ -]|#?${STATUS.source}`, 'g'), ' ')
    .replace(/ +/g, ' ')
    .trim();
  const codes = `${code ?? '-'} ${status ?? '-'}`;
  const about = RULES.find(([, pattern]) => pattern.test(`${codes} ${words}`))?.[0] ?? 'unknown';
  const plain = words.split(' ').filter((word) => /^(\p{Lu}?[\p{Ll}\p{Lo}\p{M}']+|\p{Lu}{2,5})[.,:;!]?$/u.test(word));
  return {
    about,
    code: code ? Number(code) : undefined,
    status,
    gist: [codes, ...plain.slice(0, GIST_WORDS)].join(' ').slice(0, 150),
  };
}
