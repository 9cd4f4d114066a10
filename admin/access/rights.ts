import { HttpError } from '../http/http-error.js';

export const RIGHTS = ['full', 'read', 'enqueue', 'work'] as const;

/** `full` includes the others, none of which includes another. */
export type Right = (typeof RIGHTS)[number];

/** By the ids of routes. Any other GET needs `read`, and all the rest `full`, so a new route opens nothing by mistake. */
const NEEDED: Record<string, Right> = {
  previewProfile: 'read',
  previewQuotaProfile: 'read',
  enqueue: 'enqueue',
  addTasks: 'enqueue',
  sealJob: 'enqueue',
  enqueueMailing: 'enqueue',
  previewMailing: 'enqueue',
  testMailing: 'enqueue',
  importRoster: 'enqueue',
  previewRoster: 'enqueue',
  claimTasks: 'work',
  reportClaim: 'work',
};

const MAY: Record<Exclude<Right, 'full'>, string> = { read: 'read', enqueue: 'enqueue', work: 'be a remote worker' };

export function rightFor({ id, method }: { id: string; method: string }): Right {
  return NEEDED[id] ?? (method === 'get' ? 'read' : 'full');
}

export function demand(needed: Right, held: Right): void {
  if (held === 'full' || held === needed) return;
  throw new HttpError(
    'FORBIDDEN',
    `This token or login may only ${MAY[held]}. The request needs ${tokensWith(needed)}.`,
  );
}

export function variableOf(right: Right): string {
  return `OFFPEAK_${right === 'full' ? 'API' : right.toUpperCase()}_TOKEN`;
}

export function tokensWith(right: Right): string {
  return [...new Set([variableOf(right), variableOf('full')])].join(' or ');
}
