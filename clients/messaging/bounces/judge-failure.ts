import { readReply } from '../smtp/read-reply.js';

/** What a bounce says of one recipient. */
export interface Failure {
  /** The words that explain it. */
  words: string;
  status?: string;
  /** The server is still trying. */
  isDelay: boolean;
}

export interface Judgement {
  /** `hard` is a dead address, and `soft` any other failure or a delay. */
  kind: 'hard' | 'soft' | 'complaint';
  /** Such as `5.1.1`. */
  status: string | null;
  reason: string;
}

const MAX_REASON_LENGTH = 500;
const SMTP_CODE = /(?<![\w.:=/+-])[45][0-7]\d(?=[ :-](?!\d+ )(?!\w{3} \d{4}))/;
const STATUS = /(?<![\d.])[245]\.\d{1,3}\.\d{1,3}(?!\.?\d)/g;
const DEAD_STATUS = /^5\.1\.([1236]|10)$/;
/** The server refused before it had heard of the recipient. */
const TOO_EARLY =
  /after (pipelined )?(MAIL FROM|initial connection|[EH]{2}LO)|(reply to|like our|>>>) MAIL FROM|sender was rejected/i;
const TAKES_NO_MAIL =
  /null mx|no mx (record|host)|\b(domain|host) (\S+ )?(does not|doesn't) (accept|receive) e?-?mail(?! (from|with|that|for))/i;
const PASSING = /try again(?!;)|temporar|timed? ?out|expired|too long/i;
const DOUBTED = /\bpolicy|\bspam|blocked|(black|block) ?list|permission/i;
/** How mail systems put it in their own words, where they quote no reply. */
const NOT_THERE = [
  /\b(address|recipient|user|mailbox|account|domain)\b.{0,60}(could ?n[o']?t be|was ?n[o']?t|cannot be|not) found/i,
  /\bnot (listed|recogni[sz]ed)\b|\bunrout(e)?able\b|\bno such (\w+ )?(person|host|name)/i,
  /\b(unknown|illegal|invalid) host|(couldn't|unable to|cannot) (find|resolve) (any |the )?(host|domain)|NXDOMAIN/i,
  /mailbox (is )?(unavailable|not available)|recipient( address)? rejected\W*$|no valid recipient/i,
  /\b(unknown|invalid) (\w+ ){0,2}(user|recipient|mailbox)/i,
  /(ディレクトリ|ユーザ|宛先|アドレス).{0,30}(ありません|見つかりません|存在しません|不明)/,
];

export function judgeFailure(failure: Failure): Judgement {
  const words = failure.words
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/’/g, "'")
    .trim();
  const start = SMTP_CODE.exec(words)?.index ?? 0;
  const quoted = words.slice(start).replace(/^(\d{3}):/, '$1');
  const status = readReply(quoted).status ?? failure.status ?? null;
  const isDead =
    !failure.isDelay && !TOO_EARLY.test(words.slice(0, start || undefined)) && blamesAddress(quoted, status);
  return { kind: isDead ? 'hard' : 'soft', status, reason: quoted.slice(0, MAX_REASON_LENGTH) };
}

/** Words count for more than a status, which a relay may have guessed. */
function blamesAddress(text: string, status: string | null): boolean {
  if (TAKES_NO_MAIL.test(text)) return !/\b(sender|your domain)\b/i.test(text);
  const { about, code } = readReply(text);
  if (String(code ?? status).startsWith('4')) return false;
  const inWords = readReply(text.replace(STATUS, '')).about;
  if (about !== 'address' && about !== 'unknown') return false;
  // A name server that does not answer is reported much like a domain that does not exist, and prose may
  // list every possible cause.
  if (code === undefined && (/not found,? try again|SERVFAIL/i.test(text) || DOUBTED.test(text))) return false;
  if (inWords !== 'unknown') return inWords === 'address';
  if (about === 'address') return !DOUBTED.test(text);
  if (DOUBTED.test(text) || status?.startsWith('5.7.')) return false;
  return NOT_THERE.some((pattern) => pattern.test(text)) || (DEAD_STATUS.test(status ?? '') && !PASSING.test(text));
}
