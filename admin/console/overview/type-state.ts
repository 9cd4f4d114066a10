import { DAY } from '../../../core/model/time.js';
import type { TaskTypeStatus } from '../data/answers.js';
import type { Tone } from '../parts/feedback.js';

const NEEDS_SOMEONE = ['cron-stopped', 'no-worker', 'not-ready'];

export function stateOf({ paused, outage, running, slowTasks, backlog, obstacles }: TaskTypeStatus): [string, Tone] {
  if (slowTasks[0]?.stuck) return ['Stuck', 'bad'];
  if (paused) return ['Paused', 'warn'];
  if (outage) return ['Outage', 'bad'];
  if (running > 0) return ['Running', 'good'];
  if (backlog.total === 0) return ['Idle', 'plain'];
  if (obstacles.some(({ cause }) => NEEDS_SOMEONE.includes(cause))) return ['Stuck', 'warn'];
  return obstacles.length > 0 ? ['Waiting', 'info'] : ['Running', 'good'];
}

/** 0 if nobody need look. Waiting at a limit is what the limit is for. */
export function attentionOf(type: TaskTypeStatus, now: string): number {
  const [, tone] = stateOf(type);
  const { failures, groups } = type;
  if (tone === 'bad') return 3;
  if (groups.inOutage > 0 || (failures.lastAt && Date.parse(now) - Date.parse(failures.lastAt) < DAY)) return 2;
  return tone === 'warn' || groups.paused > 0 ? 1 : 0;
}

export function isUnused(type: TaskTypeStatus): boolean {
  return stateOf(type)[0] === 'Idle' && type.usage.day.used === 0;
}
