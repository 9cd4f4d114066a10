import { EventEmitter, once } from 'node:events';
import type { Offpeak } from '../../../core/index.js';
import { addressKey } from '../address.js';
import { type Reply, readReply } from '../smtp/read-reply.js';
import type { Verdict } from '../smtp/smtp-replies.js';
import type { SendOutcome } from '../smtp/smtp-sender.js';
import { type Outstanding, RefusalStore } from './refusal-store.js';
import { isIsolated, mayBeOneDomain, type Ruling, weighRefusal } from './weigh-refusal.js';

interface Mail {
  taskId: number;
  jobId: number;
  to: string;
  isNotice: boolean;
}

type Result = SendOutcome | { kind: 'wait'; reason: string; until: Date };

/** How long a process may miss the refusals of others. Missing one only makes its mail wait for the next proof. */
const FRESH_MS = 1000;
/** How long a lone refusal keeps its slot, to see whether the next mail is accepted. */
const PROOF_MS = 1000;
/** More than the mails whose results can be waiting to be written. */
const DONE_KEPT = 200;
/** A lone refusal is usually settled by the next mail, and is no news until it has lasted this long. */
const LONE_MS = 30 * 60_000;
const SETTLED_BY_WORDS: readonly Reply['about'][] = ['address', 'size', 'greylisting'];

/** Watches one queue's sends, and gathers the evidence for `weighRefusal`. */
export class Refusals {
  readonly #store: RefusalStore;
  readonly #inFlight: Promise<unknown>[] = [];
  readonly #done: number[] = [];
  readonly #events = new EventEmitter().setMaxListeners(0);
  #paused?: { key: string; ms: number };
  #known?: { outstanding: Promise<Outstanding>; at: number; realAt: number };

  constructor(
    private readonly offpeak: Offpeak,
    queue: string,
    private readonly concurrency: number,
  ) {
    this.#store = new RefusalStore(offpeak.sql(), queue);
  }

  /** Sends the mail, and says what is to become of it. */
  async watch(mail: Mail, send: () => Promise<SendOutcome>): Promise<Result> {
    const sending = this.#sendAndNote(mail, send);
    this.#inFlight.push(sending);
    const { outcome, isRepeat } = await sending.finally(() => {
      void this.#inFlight.splice(this.#inFlight.indexOf(sending), 1);
      if (this.#done.push(mail.taskId) > DONE_KEPT) this.#done.shift();
    });
    if (outcome.kind === 'sent' || !isEvidence(outcome, mail)) return outcome;
    const { kind, reason, reply } = outcome;
    // An everyday deferral follows the retry settings, and is noted only so that a run of them shows.
    if (kind === 'retry' && reply.about !== 'sender' && reply.code !== 454) return outcome;

    const ruling = await this.#weigh(mail, reply, isRepeat);
    if (ruling.kind === 'wait') return { kind: 'wait', reason, until: new Date(ruling.until) };
    if (ruling.kind === 'outage') return { kind: 'outage', reason };
    if (ruling.kind === 'stands' && kind === 'retry') return outcome;
    await this.#store.end(mail.taskId);
    return { kind: 'permanent', reason };
  }

  /** Why mail is not getting through, if the latest refusals point at the sender. */
  async whyDown(): Promise<{ since: Date; reason: string } | undefined> {
    const run = await this.#store.longestRun();
    if (!run) return undefined;
    const { recipients, since, reason } = run;
    const { about, code = 0 } = readReply(reason.slice(reason.indexOf(': ') + 1));
    const isLasting = code >= 500 && this.offpeak.now().getTime() - since > LONE_MS;
    if (recipients === 1 && about !== 'sender' && !isLasting) return undefined;
    const who = recipients === 1 ? 'a recipient was' : `${recipients} recipients in a row were`;
    return { since: new Date(since), reason: `No mail has been accepted since ${who} turned away. ${reason}` };
  }

  async #sendAndNote(
    mail: Mail,
    send: () => Promise<SendOutcome>,
  ): Promise<{ outcome: SendOutcome; isRepeat: boolean }> {
    const before = await this.#outstanding();
    const outcome = await send();
    // The mail has gone, so nothing may be thrown: it would be sent again.
    if (outcome.kind === 'sent') await this.#noteAccepted(mail, before).catch(() => undefined);
    else if (isEvidence(outcome, mail)) return { outcome, isRepeat: await this.#noteRefused(mail, outcome) };
    return { outcome, isRepeat: false };
  }

  #outstanding(): Promise<Outstanding> {
    const [at, realAt] = [this.offpeak.now().getTime(), performance.now()];
    if (!this.#known || Math.abs(at - this.#known.at) > FRESH_MS || realAt - this.#known.realAt > FRESH_MS) {
      const outstanding = this.#store.outstanding().catch(() => ({ lastOpenId: null, hasWaiting: true }));
      this.#known = { outstanding, at, realAt };
    }
    return this.#known.outstanding;
  }

  async #noteAccepted({ taskId }: Mail, { lastOpenId, hasWaiting }: Outstanding): Promise<void> {
    if (!hasWaiting) return;
    const own = await this.#store.of(taskId);
    if (own && own.state !== 'lifted') await this.#store.lift(own.gist);
    if (lastOpenId === null) return;
    await this.#store.pass(lastOpenId);
    this.#known = undefined;
    this.#events.emit('passed');
  }

  /** Returns whether the mail has had this refusal before. */
  async #noteRefused(mail: Mail, { reason, reply: { gist } }: Required<Verdict>): Promise<boolean> {
    const { taskId, jobId, to } = mail;
    const earlier = await this.#store.of(taskId);
    const isWaiting = earlier && !earlier.ended && earlier.state !== 'lifted';
    if (isWaiting && earlier.gist === gist) return true;
    const now = this.offpeak.now().getTime();
    const since = isWaiting
      ? earlier.since
      : earlier || mail.isNotice
        ? now
        : await this.#blockedSince(mail, gist, now);
    await this.#store.open({ taskId, jobId, recipient: addressKey({ address: to }), gist, reason, since });
    this.#known = undefined;
    return false;
  }

  /** A mail has waited since the run began or its job was due, even if an outage has kept it from being tried. */
  async #blockedSince({ taskId, jobId }: Mail, gist: string, now: number): Promise<number> {
    const run = (await this.#store.alike(gist, taskId)).filter(({ state }) => state === 'open');
    if (run.length < 2) return now;
    const { createdAt, runAt } = await this.offpeak.jobs.get(jobId);
    const began = Math.min(...run.map(({ since }) => since));
    return Math.min(now, Math.max(began, createdAt.getTime(), runAt?.getTime() ?? 0));
  }

  /** The mails of one run ask the same question in quick succession. */
  async #pausedTime(jobId: number, since: number, now: number): Promise<number> {
    if (now - since < FRESH_MS) return 0;
    const key = [jobId, since, Math.floor(now / FRESH_MS)].join();
    const paused = this.#paused?.key === key ? this.#paused.ms : await this.#store.pausedTime(jobId, since, now);
    this.#paused = { key, ms: paused };
    return paused;
  }

  async #weigh({ taskId, jobId, to, isNotice }: Mail, reply: Reply, isRepeat: boolean): Promise<Ruling> {
    const weigh = async (): Promise<{ ruling: Ruling; wantsProof: boolean }> => {
      // In this order, so that a mail which another host is sending counts as untried or as refused.
      const hasUntried = await this.#store.hasUntried(this.#done, this.offpeak.now().getTime());
      const [own, alike] = [await this.#store.of(taskId), await this.#store.alike(reply.gist, taskId)];
      if (!own) return { ruling: { kind: 'stands' }, wantsProof: false };
      const now = this.offpeak.now().getTime();
      // Nothing could get through during a pause, so it is no part of the wait.
      const since = own.since + (await this.#pausedTime(jobId, own.since, now));
      const evidence = { reply, own: { ...own, since }, alike, isRepeat, isNotice, hasUntried, now };
      const isOneDomain = mayBeOneDomain(evidence) && (await this.#store.onlyOthersAccepted(jobId, to));
      const ruling: Ruling = isOneDomain ? { kind: 'stands' } : weighRefusal(evidence);
      return { ruling, wantsProof: ruling.kind === 'wait' && hasUntried && !isNotice && isIsolated({ reply, alike }) };
    };
    const passed = once(this.#events, 'passed', { signal: AbortSignal.timeout(PROOF_MS) }).catch(() => undefined);
    await Promise.allSettled(this.#inFlight);
    const { ruling, wantsProof } = await weigh();
    if (!wantsProof || this.concurrency === 1) return ruling;
    await passed;
    return (await weigh()).ruling;
  }
}

/** Whether the verdict could be about the sender. A completion email is kept unless its address is dead. */
function isEvidence(verdict: Verdict, { isNotice }: Mail): verdict is Required<Verdict> {
  const { kind, reply } = verdict;
  if (!reply || kind === 'outage') return false;
  if (isNotice && kind === 'permanent') return reply.about !== 'address';
  // Without its status, "account is over quota" may be said of ours.
  if (reply.about === 'mailbox') return kind === 'permanent' && !reply.status?.startsWith('5.2.');
  return !SETTLED_BY_WORDS.includes(reply.about);
}
