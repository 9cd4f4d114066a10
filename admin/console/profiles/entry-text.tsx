import type { VNode } from 'preact';
import { limitWords, listLimits, shareWords } from '../../../core/model/limit-words.js';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import { describeTimes } from '../../../core/rules/profiles/overlaps.js';
import { Badge } from '../parts/feedback.js';
import type { EntryChange } from './entry-changes.js';

const HUES = 6;

function isClosed(entry: ProfileEntry): boolean {
  return listLimits(entry).some(([max]) => max === 0);
}

export function hueOf(entry: ProfileEntry, index: number): string {
  return isClosed(entry) ? 'hue-closed' : `hue-${index % HUES}`;
}

export function limitsOf(entry: ProfileEntry): string[] {
  if (isClosed(entry)) return ['nothing runs'];
  const set = limitWords(entry);
  return set.length > 0 ? set : [(entry.perGroup ?? entry.groups) ? 'no overall limit' : 'no limit'];
}

export function timesOf(entry: ProfileEntry): string {
  return entry.days?.length === 0 ? 'no days' : describeTimes(entry);
}

export function settingsOf(entry: ProfileEntry, namedGroups?: number): string {
  const { when = {}, rank, spread } = entry;
  const conditions = Object.entries(when).flatMap(([signal, { atLeast, below }]) => [
    atLeast !== undefined && `${signal} ≥ ${atLeast}`,
    below !== undefined && `${signal} < ${below}`,
  ]);
  return [
    ...limitsOf(entry),
    ...shareWords(entry, namedGroups),
    spread && 'spread',
    rank && `rank ${rank}`,
    ...conditions,
  ]
    .filter(Boolean)
    .join(', ');
}

function describe(entry: ProfileEntry): string {
  const { defaultPriority, blockSize } = entry;
  const rest = [defaultPriority !== undefined && `priority ${defaultPriority}`, blockSize && `blocks of ${blockSize}`];
  return `${timesOf(entry)}: ${[settingsOf(entry, Infinity), ...rest].filter(Boolean).join(', ')}`;
}

export function ChangeList({ changes }: { changes: EntryChange[] }): VNode {
  if (changes.length === 0) return <p class="muted">No entry differs.</p>;
  return (
    <ul class="changes">
      {changes.map(({ name, before, after }) => (
        <li key={name}>
          <Badge tone={!before ? 'good' : after ? 'info' : 'bad'}>
            {!before ? 'Added' : after ? 'Changed' : 'Removed'}
          </Badge>
          <div>
            <strong>{name}</strong>
            {before && <del>{describe(before)}</del>}
            {after && <ins>{describe(after)}</ins>}
          </div>
        </li>
      ))}
    </ul>
  );
}
