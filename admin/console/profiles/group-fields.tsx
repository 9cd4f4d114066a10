import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { listLimits } from '../../../core/model/limit-words.js';
import type { Limits } from '../../../core/model/limits.js';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import { TextField } from '../parts/fields.js';
import { LimitFields } from '../parts/limit-fields.js';

type Fields = Pick<ProfileEntry, 'perGroup' | 'groups'>;

export function GroupFields({ entry, onChange }: { entry: Fields; onChange: (change: Fields) => void }): VNode {
  const { perGroup = {}, groups = {} } = entry;
  const [typed, setTyped] = useState('');
  const setUsual = (limits: Limits): void => onChange({ perGroup: listLimits(limits).length > 0 ? limits : undefined });
  const setOwn = (name: string, limits: Limits | undefined): void => {
    const kept = Object.entries({ ...groups, [name]: limits }).filter(([, value]) => value);
    onChange({ groups: kept.length > 0 ? (Object.fromEntries(kept) as Fields['groups']) : undefined });
  };
  const name = typed.trim();
  // Its own limits replace all of the usual ones, so they begin as a copy.
  const add = (): void => {
    setOwn(name, perGroup);
    setTyped('');
  };
  return (
    <>
      <fieldset class="group-limits">
        <legend>Each group</legend>
        <LimitFields value={perGroup} onChange={(change) => setUsual({ ...perGroup, ...change })} />
      </fieldset>
      {Object.entries(groups).map(([group, limits]) => (
        <fieldset key={group} class="group-limits">
          <legend>Instead, for {group}</legend>
          <LimitFields value={limits} onChange={(change) => setOwn(group, { ...limits, ...change })} />
          <button
            type="button"
            class="small"
            aria-label={`Remove the limits of ${group}`}
            onClick={() => setOwn(group, undefined)}
          >
            Remove
          </button>
        </fieldset>
      ))}
      <div class="repeated">
        <TextField label="Own limits for" value={typed} onChange={setTyped} />
        <button type="button" class="small" disabled={name === '' || Object.hasOwn(groups, name)} onClick={add}>
          Add group
        </button>
      </div>
    </>
  );
}
