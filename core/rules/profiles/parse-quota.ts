import { OffpeakError } from '../../model/error.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { parseProfile } from './parse-profile.js';

const ON_TYPE = 'Set it in the profile of the task type';

/** The fields that mean nothing for a quota, and what to do instead. */
const NOT_IN_QUOTAS = {
  maxRunning: ON_TYPE,
  maxPerSession: ON_TYPE,
  perGroup: ON_TYPE,
  groups: ON_TYPE,
  defaultPriority: ON_TYPE,
  blockSize: ON_TYPE,
  spread: 'For an even pace, add "maxPerMinute" or "maxPerSecond"',
} as const satisfies Partial<Record<keyof ProfileEntry, string>>;

export function parseQuotaProfile(name: string, input: unknown): ProfileEntry[] {
  try {
    const entries = parseProfile(input);
    for (const entry of entries) {
      const [field, advice] = Object.entries(NOT_IN_QUOTAS).find(([one]) => one in entry) ?? [];
      if (field) throw new Error(`The entry "${entry.name}" has "${field}", which a quota cannot have. ${advice}.`);
    }
    return entries;
  } catch (error) {
    throw new OffpeakError('INVALID_PROFILE', `The quota "${name}" is not valid. ${(error as Error).message}`);
  }
}
