// A claim's starts are reserved first: they count from the last moment at which they could begin, so a process that
// dies leaves every limit safe. Its row holds what it has charged to each scope that has limits. Results say when the
// tasks really started, and refund the rest. With the last of them the starts move to the scopes' ledgers.
import { HOUR } from '../../model/time.js';
import type { Use } from './allowance.js';
import type { Bounds } from './bounds.js';
import type { Ledger } from './ledger.js';

export type ScopeKind = 'type' | 'job-type' | 'quota' | 'group';
export type ScopeId = `${ScopeKind} ${string}`;

/** The version of a scope's profile, and the limit on each window of its ledger. Null is no limit. */
export interface Terms {
  version: number;
  limits: Record<number, number | null>;
}

interface Charge {
  /** An index into the claim's `terms`, which thousands of groups may share. */
  terms: number;
  /** Tasks without a result. */
  held: number;
  /** The amount of those that are not known to have started. */
  reserved: number;
  /** In milliseconds since the claim. */
  starts: [startedAt: number, endedAt: number, amount: number][];
}

export interface Charges {
  taskType: string;
  claimedAt: number;
  /** A start of unknown time counts from then. */
  reservedAt: number;
  /** A start counts from its task's end, or this long after it began if that is sooner. */
  arrivalMs: number;
  /** The process may have had to connect to the destination first. */
  isCold: boolean;
  /** The length of a slot of `spread`, and how much of those that it took went unused. */
  spread?: { slotMs: number; unusedMs: number };
  terms: Terms[];
  scopes: Partial<Record<ScopeId, Charge>>;
  /** The job type of each job whose type is charged. */
  jobTypes: Record<number, string>;
  /** What each task costs, by quota and task id. */
  costs: Record<string, Record<number, number>>;
  /** The tasks whose start is counted though they have no result. */
  running: number[];
  /** The jobs whose next tasks wait for these. */
  steppers: number[];
  /** The groups whose outage it tests. */
  probedGroups?: string[];
}

export interface ChargedTask {
  id: number;
  job_id: number;
  seq: number;
  type: string;
  group_key?: string | null;
}

/** When a task started, if it did. One whose process died has no times. */
export interface Start {
  task: ChargedTask;
  startedAt?: number;
  endedAt?: number;
  unstarted?: boolean;
}

/** Within a claim, starts this close share a time. */
const NEAR_MS = 10;
const MAX_STARTS_APART = 100;
/** A reservation that is overdue may be given up at any moment, so it is worth looking again this soon. */
const LOOK_AGAIN_MS = 50;

export function termsOf(bounds: Bounds | undefined, ledger: Ledger): Terms {
  const limitOf = (length: number): number | null => bounds?.windows.find((w) => w.windowMs === length)?.max ?? null;
  const limits = Object.fromEntries([...ledger.windows.keys()].map((length) => [length, limitOf(length)]));
  return { version: ledger.version, limits };
}

export function reserve(charges: Charges, id: ScopeId, terms: Terms, tasks: number, amount = tasks): void {
  if (!charges.terms.includes(terms)) charges.terms.push(terms);
  charges.scopes[id] = { terms: charges.terms.indexOf(terms), held: tasks, reserved: amount, starts: [] };
}

export function shortestWindow({ terms }: Charges): number {
  const limited = terms.flatMap(({ limits }) => Object.entries(limits).filter(([, max]) => max !== null));
  return Math.min(...limited.map(([length]) => Number(length)));
}

/** Whether the times of starts are needed before their tasks have ended. */
export function hasShortWindow(charges: Charges): boolean {
  return shortestWindow(charges) < HOUR;
}

/** Takes note of tasks that are running, and of those that have their result. */
export function noteStarts(charges: Charges, running: readonly Start[], ended: readonly Start[], now: number): void {
  const counted = new Set(charges.running);
  const ofType = charges.scopes[`type ${charges.taskType}`];
  const note = (start: Start, hasEnded: boolean): void => {
    const isNews = hasEnded ? !counted.delete(start.task.id) : !counted.has(start.task.id);
    if (start.unstarted && isNews && charges.spread) charges.spread.unusedMs += charges.spread.slotMs;
    if (!hasEnded) counted.add(start.task.id);
    const startedAt = start.startedAt ?? Math.min(now, charges.reservedAt);
    const endedAt = hasEnded ? (start.startedAt === undefined ? startedAt : (start.endedAt ?? now)) : Infinity;
    const visit = (charge: Charge, amount: number): void => {
      if (hasEnded) charge.held--;
      if (!isNews) return;
      charge.reserved -= amount;
      if (!start.unstarted) addStart(charges, charge, startedAt, endedAt, amount);
    };
    if (ofType) visit(ofType, 1);
    forOtherCharges(charges, start.task, visit);
  };
  for (const start of running) note(start, false);
  for (const start of ended) note(start, true);
  charges.running = [...counted];
}

function forOtherCharges(charges: Charges, task: ChargedTask, visit: (charge: Charge, amount: number) => void): void {
  const { scopes, jobTypes, costs } = charges;
  const ofJobType = task.job_id in jobTypes && scopes[`job-type ${jobTypes[task.job_id]}`];
  if (ofJobType) visit(ofJobType, 1);
  const ofGroup = task.group_key && scopes[`group ${task.group_key}`];
  if (ofGroup) visit(ofGroup, 1);
  for (const quota in costs) visit(scopes[`quota ${quota}`] as Charge, costs[quota]?.[task.id] ?? 0);
}

function addStart(
  { claimedAt, arrivalMs }: Charges,
  { starts }: Charge,
  at: number,
  end: number,
  amount: number,
): void {
  const startedAt = at - claimedAt;
  const endedAt = Math.min(end, at + arrivalMs) - claimedAt;
  const last = starts[starts.length - 1];
  const isNear = last && Math.floor(last[0] / NEAR_MS) === Math.floor(startedAt / NEAR_MS);
  if (!last || !(isNear || starts.length >= MAX_STARTS_APART)) return void starts.push([startedAt, endedAt, amount]);
  last[0] = Math.max(last[0], startedAt);
  last[1] = Math.max(last[1], endedAt);
  last[2] += amount;
}

/** A destination counts a call when it arrives. Waiting for that may cost a short window only a small part. */
export function arrivalWithin(windowMs: number, arrivalMs: number, isCold = false): number {
  return windowMs >= HOUR ? arrivalMs : Math.min(arrivalMs, windowMs / (isCold ? 2 : 12));
}

/** Adds a claim's charge to the windows that the ledger has. `isOpen` is for a ledger that is not to be stored. */
export function addCharge(ledger: Ledger, charges: Charges, id: ScopeId, now: number, isOpen: boolean): void {
  const charge = charges.scopes[id];
  const terms = charge && charges.terms[charge.terms];
  if (!charge || !terms || !isCounted(charges, id)) return;
  const { claimedAt, reservedAt, arrivalMs, isCold } = charges;
  for (const window of ledger.windows.values()) {
    const max = terms.version === ledger.version ? (terms.limits[window.length] ?? Infinity) : 0;
    const arrival = Math.round(arrivalWithin(window.length, arrivalMs, isCold));
    for (const [startedAt, endedAt, amount] of charge.starts) {
      window.add({ from: claimedAt + startedAt, at: claimedAt + Math.min(endedAt, startedAt + arrival), amount, max });
    }
    // While it counts at all, it is given the earliest time that it can turn out to have.
    const at = Math.min(reservedAt, isOpen ? Math.max(claimedAt, now - window.length + LOOK_AGAIN_MS) : now);
    window.add({ from: at, at, amount: charge.reserved, max });
  }
}

/** False if the scope had no windows when the claim was made. */
export function isCounted({ scopes, terms }: Charges, id: ScopeId): boolean {
  return Object.keys(terms[scopes[id]?.terms ?? -1]?.limits ?? {}).length > 0;
}

/** The names of the scopes of one kind to whose windows these claims add, in the order in which they are locked. */
export function countedScopes(all: readonly Charges[], kind: ScopeKind): string[] {
  const ids = all.flatMap((charges) =>
    (Object.keys(charges.scopes) as ScopeId[]).filter((id) => id.startsWith(`${kind} `) && isCounted(charges, id)),
  );
  return [...new Set(ids)].sort().map((id) => id.slice(kind.length + 1));
}

/** The newest of the terms under which the claims have charged the scope. */
export function newestTerms(all: readonly Charges[], id: ScopeId): Terms {
  const used = all.flatMap(({ scopes, terms }) => terms[scopes[id]?.terms ?? -1] ?? []);
  return used.reduce((newest, terms) => (terms.version > newest.version ? terms : newest));
}

/** What the scope has used: its ledger, which this adds to, and the claims that are open. */
export function useOf(id: ScopeId, ledger: Ledger, open: readonly Charges[], now: number): Use {
  let running = 0;
  for (const charges of open) {
    running += charges.scopes[id]?.held ?? 0;
    addCharge(ledger, charges, id, now, true);
  }
  return { ledger, running, inCycle: 0, spreadSlot: 0 };
}
