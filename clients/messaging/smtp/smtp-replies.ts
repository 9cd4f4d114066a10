import { type Reply, readReply } from './read-reply.js';

/** How far the message's body had got when the send failed. */
export type BodyProgress = 'unsent' | 'partly-sent' | 'sent';

/** The parts of a nodemailer error that tell what happened. */
export interface SendFailure {
  message: string;
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
}

export interface Verdict {
  /**
   * - `retry`: this mail may get through later.
   * - `permanent`: this mail never will.
   * - `outage`: no mail gets through now, and the recipient is not to blame.
   * - `uncertain`: the server may have taken it.
   */
  kind: 'retry' | 'permanent' | 'outage' | 'uncertain';
  reason: string;
  /** Absent if the server said nothing. */
  reply?: Reply;
}

const CLOSING_CODE = 421;
/** It is about the state of the session, and says nothing about the mail. */
const OUT_OF_SEQUENCE_CODE = 503;

const LOGIN_NEEDED_CODE = 530;
const REFUSED_SENDER = 'refused the sender';

/** Whether the outage may be about the mail's own sender address. */
export function refusesSender({ reason, reply }: Verdict): boolean {
  return reason.startsWith(`The mail server ${REFUSED_SENDER}`) && reply?.code !== LOGIN_NEEDED_CODE;
}

/** Decides what a failed send means for its task, as far as one reply can tell. */
export function judgeFailure(failure: SendFailure, body: BodyProgress): Verdict {
  const { responseCode: code = 0, response = '', command } = failure;
  if (code < 400 || code > 599) return judgeSilence(failure, body);

  const words = response.replace(/\s+/g, ' ').trim();
  const reply = readReply(words);
  const outage = (what: string): Verdict => ({ kind: 'outage', reason: `The mail server ${what}: ${words}`, reply });

  if (reply.about === 'connections') return outage('takes no more connections');
  if (failure.code === 'EAUTH') return outage('refused the login');
  if (reply.about === 'quota') return outage('says that its sending limit is reached');
  if (command === 'MAIL FROM' && code !== CLOSING_CODE) return outage(REFUSED_SENDER);
  if (code === CLOSING_CODE || (command !== 'RCPT TO' && command !== 'DATA')) return outage('is not taking mail');
  if (reply.about === 'account') return outage(REFUSED_SENDER);
  const isTemporary = code < 500 || code === OUT_OF_SEQUENCE_CODE;
  return {
    kind: isTemporary ? 'retry' : 'permanent',
    reason: `The mail server ${isTemporary ? 'deferred' : 'refused'} the ${command === 'DATA' ? 'message' : 'recipient'}: ${words}`,
    reply,
  };
}

function judgeSilence({ message, code }: SendFailure, body: BodyProgress): Verdict {
  if (body === 'sent') {
    return {
      kind: 'uncertain',
      reason: `The whole message was sent but the mail server did not confirm it, so it may have been delivered (${message})`,
    };
  }
  // One message can be the cause, by its size for instance. As an outage it would hold up all others for ever.
  if (body === 'partly-sent') return { kind: 'retry', reason: `The message was cut off while being sent: ${message}` };
  if (code === 'EENVELOPE') return { kind: 'permanent', reason: `The address cannot be used: ${message}` };
  if (code === 'EABORT') return { kind: 'retry', reason: 'Stopped before the message was sent' };
  if (code === 'EAUTH' || code === 'EOAUTH2')
    return { kind: 'outage', reason: `Cannot log in to send mail: ${message}` };
  return { kind: 'outage', reason: `Cannot reach the mail server: ${message}` };
}
