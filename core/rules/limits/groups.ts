import { groupKey } from '../../model/group.js';
import type { Limits } from '../../model/limits.js';
import type { ProfileEntry, SignalValues } from '../../model/profile-entry.js';
import { firstOpening } from '../pace.js';
import type { Timetable } from '../profiles/timetable.js';
import { opensAt, type Use } from './allowance.js';
import { boundsOf, hasBriefWindow, isBounded, lengthsOf, type Bounds } from './bounds.js';

/** What holds a group besides its limits. */
interface GroupHolds {
  paused_until_ts: number;
  outage_reason: string | null;
  probe_ts: number;
}

interface OfEntry {
  usual: Bounds;
  own: Map<string, Bounds>;
}

/** The limits that a profile gives each group, by the group's key. */
export class GroupRules {
  /** Some entry limits some group. */
  readonly isLimited: boolean;
  readonly #ofEntry = new Map<ProfileEntry | undefined, OfEntry>();
  readonly #usualLengths: number[];
  readonly #ownLengths = new Map<string, number[]>();

  constructor(private readonly timetable: Timetable) {
    const { entries } = timetable;
    const usual = entries.flatMap(({ perGroup }) => perGroup ?? []);
    this.#usualLengths = lengthsOf(usual);
    const own = new Map<string, Limits[]>();
    for (const [name, limits] of entries.flatMap(({ groups = {} }) => Object.entries(groups))) {
      own.set(groupKey(name), [...(own.get(groupKey(name)) ?? usual), limits]);
    }
    for (const [key, all] of own) this.#ownLengths.set(key, lengthsOf(all));
    this.isLimited = own.size > 0 || usual.some((limits) => isBounded(boundsOf(limits)));
  }

  /** The windows of its ledger. Groups that no entry names share one array. */
  lengthsOf(key: string): number[] {
    return this.#ownLengths.get(key) ?? this.#usualLengths;
  }

  limitsOf(entry: ProfileEntry | undefined, key: string): Bounds {
    const { usual, own } = this.#under(entry);
    return own.get(key) ?? usual;
  }

  /** A pause lets nothing run. So does an outage, until it is time for one task to test it. */
  boundsOf(entry: ProfileEntry | undefined, key: string, holds: GroupHolds, now: number): Bounds {
    const bounds = this.limitsOf(entry, key);
    if (heldUntil(holds) > now) return { ...bounds, maxRunning: 0 };
    return holds.outage_reason === null ? bounds : { ...bounds, maxRunning: Math.min(1, bounds.maxRunning) };
  }

  /** When it can next start a task, once its running ones have ended. Null if not within 400 days of its holds' end. */
  opensAt(key: string, holds: GroupHolds, use: Use, signals: SignalValues, now: number): number | null {
    const from = Math.max(now, heldUntil(holds));
    return firstOpening(this.timetable, signals, from, (entry, time) => opensAt(this.limitsOf(entry, key), use, time));
  }

  /** The bounds that the entry gives to any group. */
  allUnder(entry: ProfileEntry | undefined): Bounds[] {
    const { usual, own } = this.#under(entry);
    return [usual, ...own.values()];
  }

  /** Whether a cycle waits for groups under this entry. */
  isBrief(entry: ProfileEntry | undefined): boolean {
    return this.allUnder(entry).some(hasBriefWindow);
  }

  runsInSteps(entry: ProfileEntry | undefined): boolean {
    return this.allUnder(entry).some(({ maxRunning }) => maxRunning < Infinity);
  }

  #under(entry: ProfileEntry | undefined): OfEntry {
    let known = this.#ofEntry.get(entry);
    if (known) return known;
    const own = new Map(
      Object.entries(entry?.groups ?? {}).map(([name, limits]) => [groupKey(name), boundsOf(limits)]),
    );
    this.#ofEntry.set(entry, (known = { usual: boundsOf(entry?.perGroup ?? {}), own }));
    return known;
  }
}

export function heldUntil({ paused_until_ts, outage_reason, probe_ts }: GroupHolds): number {
  return Math.max(paused_until_ts, outage_reason === null ? 0 : probe_ts);
}
