import { countStarts } from '../../db/queries/start-counts.js';
import type { TypeSituation } from '../cycle/claim/situation.js';
import { lastCycleOf } from '../forecast/attendance.js';
import { windowName } from '../model/limits.js';
import { DAY, HOUR, SECOND } from '../model/time.js';
import { boundsOf, type Bounds } from '../rules/limits/bounds.js';
import type { Ledger } from '../rules/limits/ledger.js';
import type { Snapshot } from './snapshot.js';
import type { LimitUse, TaskTypeStatus, WindowUse } from './status.js';

export async function readUsage(
  { runtime, now }: Snapshot,
  taskType: string,
  situation: TypeSituation | undefined,
  running: number,
): Promise<Pick<TaskTypeStatus, 'usage' | 'windows'>> {
  const entry = situation?.timetable.activeAt(now, situation.signals);
  const bounds = boundsOf(entry ?? { maxPerSession: 0 });
  const windows = situation ? windowUses(bounds, situation.use.ledger, now) : [];
  const inWindow = async (length: number): Promise<LimitUse> => {
    const { limit = entry ? Infinity : 0, left = 0 } = windows.find(({ seconds }) => seconds * SECOND === length) ?? {};
    return limitUse(await countStarts(runtime.database.sql, taskType, now - length, now), limit, left);
  };
  const maxRunning = Math.min(bounds.maxRunning, situation?.maxRunning ?? Infinity);
  const usage = {
    hour: await inWindow(HOUR),
    day: await inWindow(DAY),
    cycle: limitUse(lastCycleOf(situation?.type)?.started ?? 0, bounds.maxPerCycle, bounds.maxPerCycle),
    running: limitUse(running, maxRunning, Math.max(0, maxRunning - running)),
  };
  return { usage, windows };
}

export function limitUse(used: number, limit: number, left: number): LimitUse {
  return limit === Infinity ? { used, limit: null, left: null } : { used, limit, left };
}

export function windowUses({ windows }: Bounds, ledger: Ledger, now: number): WindowUse[] {
  return windows.toReversed().map(({ windowMs, max, reserved }) => ({
    window: windowName(windowMs),
    seconds: windowMs / SECOND,
    used: ledger.window(windowMs).used(now),
    limit: max,
    reserved,
    left: ledger.window(windowMs).allowance(max, now),
  }));
}
