// What a task type may start, whichever jobs it is from. Claims, the status and the forecast all ask here.
import type { Refusal, StopReason } from '../model/cycle-result.js';
import type { ProfileEntry, SignalValues } from '../model/profile-entry.js';
import { dateOrNull, DAY, HOUR } from '../model/time.js';
import { plural } from '../model/wording.js';
import { Allowance, isBrief, opensAt, type Hold, type Use } from './limits/allowance.js';
import { boundsOf, boundsOfEntry, describePeriod, hasBriefWindow, type Bounds } from './limits/bounds.js';
import { Ledger } from './limits/ledger.js';
import type { Timetable } from './profiles/timetable.js';

export interface Situation {
  now: number;
  timetable: Timetable;
  signals: SignalValues;
  use: Use;
  /** The task type's own, besides its entry's. */
  maxRunning: number;
  /** A worker is asking, and not a cycle that cron started. */
  continuous: boolean;
  pausedUntil: number;
  outage: { reason: string; probeAt: number } | undefined;
}

export interface Permit {
  entry: ProfileEntry;
  bounds: Bounds;
  /** The type is in an outage, and one start tests whether it is over. */
  probe: boolean;
}

const LOOK_AHEAD_MS = 400 * DAY;
/** How soon a claim looks again at what it has kept for a job, under brief windows. */
export const LOOK_AGAIN_MS = 100;
/** No Date is later. */
const FOR_EVER = 8.64e15;

/** `mayUseReserve` asks for a job that may. */
export function whatMayStart(situation: Situation, mayUseReserve = false): Permit | Refusal {
  const { now, timetable, signals, use, maxRunning, continuous, pausedUntil, outage } = situation;
  const stop = (stoppedBy: StopReason, reason: string, from = now): Refusal => ({
    stoppedBy,
    reason,
    nextRunAt: from < FOR_EVER ? dateOrNull(nextStart(situation, from, mayUseReserve)) : null,
  });
  if (pausedUntil > now) return stop('paused', 'The task type is paused.', pausedUntil);
  if (outage && outage.probeAt > now)
    return stop('outage', `The destination is down: ${outage.reason}`, outage.probeAt);
  const entry = timetable.activeAt(now, signals);
  if (!entry) return stop('no-entry', `No entry of the profile is active now.${describeFailedSignals(signals)}`);

  const bounds = boundsOfEntry(entry, maxRunning, continuous);
  const allowance = new Allowance(bounds, use, now);
  if (allowance.room(mayUseReserve) > 0) return { entry, bounds, probe: outage !== undefined };
  const holds = allowance.holds(1, mayUseReserve);
  const hold = holds[0] as Hold;
  if (hold === 'running' && bounds.maxRunning > 0) {
    const reason = `The limit of ${plural(bounds.maxRunning, 'task')} at once is reached.`;
    return { stoppedBy: 'running-limit', reason, nextRunAt: null };
  }
  const reason = `The entry "${entry.name}" ${describeHold(hold, allowance)}.`;
  return { ...stop(reasonOf(hold), reason), isBrief: isBrief(holds, bounds) };
}

/** For a claim that got nothing, because the allowance was kept for a job. */
export function whyKept(jobId: number, { bounds }: Permit, now: number): Refusal {
  const reason = `What may still start is kept for job ${jobId}, which is ahead and waits for running tasks.`;
  const isBrief = hasBriefWindow(bounds);
  return { stoppedBy: 'running-limit', reason, nextRunAt: isBrief ? new Date(now + LOOK_AGAIN_MS) : null, isBrief };
}

/** The first time from `from` on at which a new cycle could start a task, or null if not within 400 days. */
export function nextStart(situation: Situation, from: number, mayUseReserve = false): number | null {
  const { timetable, signals, use, maxRunning, continuous } = situation;
  return firstOpening(timetable, signals, from, (entry, time) =>
    opensAt(boundsOfEntry(entry, maxRunning, continuous), use, time, 1, mayUseReserve),
  );
}

/** When the profile next lets a task start, if nothing has started before. */
export function nextOpening(timetable: Timetable, signals: SignalValues, now: number): number | null {
  const use = { ledger: new Ledger(null, 0, now), running: 0, inCycle: 0, spreadSlot: 0 };
  return firstOpening(timetable, signals, now, (entry, time) => opensAt(boundsOf(entry), use, time, 1, true));
}

/** `opensUnder` says when an entry would let something start, if it stayed active. */
export function firstOpening(
  timetable: Timetable,
  signals: SignalValues,
  from: number,
  opensUnder: (entry: ProfileEntry, from: number) => number,
): number | null {
  for (let begins = from, horizon = from + LOOK_AHEAD_MS; begins < horizon;) {
    const entry = timetable.activeAt(begins, signals);
    const opens = entry ? opensUnder(entry, begins) : Infinity;
    if (opens === begins) return opens;
    begins = timetable.nextChange(begins, signals, Math.min(horizon, opens + 1));
    if (opens < begins) return opens;
  }
  return null;
}

function reasonOf(hold: Hold): StopReason {
  if (typeof hold === 'string') return hold === 'spread' ? hold : `${hold}-limit`;
  if (hold.isSpread) return 'spread';
  return hold.windowMs === DAY ? 'day-limit' : hold.windowMs === HOUR ? 'hour-limit' : 'window-limit';
}

/** What follows the name of a scope that is held, such as `has reached its 5 tasks an hour`. */
export function describeHold(hold: Hold, { bounds, use, now }: Allowance): string {
  if (hold === 'spread' || (typeof hold === 'object' && hold.isSpread)) {
    const hour = bounds.windows.find(({ windowMs }) => windowMs === HOUR);
    return `spreads its ${plural(hour?.max ?? 0, 'task')} an hour evenly`;
  }
  const [max, period] =
    hold === 'cycle'
      ? [bounds.maxPerCycle, 'a cycle']
      : hold === 'running'
        ? [bounds.maxRunning, 'at once']
        : [hold.max, describePeriod(hold.windowMs)];
  if (max === 0) return 'lets nothing run';
  const rate = `${plural(max, 'task')} ${period}`;
  const isReserve = typeof hold === 'object' && use.ledger.window(hold.windowMs).allowance(max, now) > 0;
  return isReserve ? `keeps the rest of its ${rate} for urgent jobs` : `has reached its ${rate}`;
}

function describeFailedSignals(signals: SignalValues): string {
  return [...signals]
    .filter(([, value]) => value === undefined)
    .map(([name]) => ` The signal "${name}" could not be read.`)
    .join('');
}
