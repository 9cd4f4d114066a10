import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { DAYS, type Day, type ProfileEntry, type SignalRange } from '../../../core/model/profile-entry.js';
import { formatDays, inReadingOrder } from '../../../core/rules/profiles/days-and-times.js';
import type { TaskType } from '../data/answers.js';
import { Checkbox, NumberField, SelectField, TextField } from '../parts/fields.js';
import { LimitFields, type LimitName } from '../parts/limit-fields.js';
import { GroupFields } from './group-fields.js';
import { COLUMNS, dayOfColumn } from './week.js';

interface Props {
  entry: ProfileEntry;
  /** Absent for a quota. */
  type?: TaskType;
  signals: string[];
  onChange: (entry: ProfileEntry) => void;
}

type NumberName = LimitName | 'maxPerSession' | 'reservePercent' | 'rank' | 'defaultPriority' | 'blockSize';

interface Binding<Value> {
  value: Value;
  onChange: (value: Value) => void;
}

const RARER = ['maxPerSecond', 'maxPerMinute', 'maxPer', 'maxRunning', 'reservePercent', 'perGroup', 'groups'] as const;

export function EntryForm({ entry, type, signals, onChange }: Props): VNode {
  const set = (fields: Partial<ProfileEntry>): void => onChange({ ...entry, ...fields });
  const text = (name: 'start' | 'end' | 'from' | 'until'): Binding<string> => ({
    value: entry[name] ?? '',
    onChange: (value) => set({ [name]: value || undefined }),
  });
  const number = (name: NumberName): Binding<number | undefined> => ({
    value: entry[name],
    onChange: (value) => set({ [name]: value }),
  });
  const days: readonly Day[] = entry.days ?? DAYS;
  const toggle = (day: Day, on: boolean): void => {
    const chosen = on ? [...days, day] : days.filter((other) => other !== day);
    set({ days: chosen.length === 7 ? undefined : inReadingOrder(chosen) });
  };
  const [hasMore] = useState(Boolean(entry.from ?? entry.until ?? entry.when ?? entry.blockSize));
  const noun = type ? 'Starts' : 'Units';
  const except: LimitName[] = ['maxPerHour', 'maxPerDay', ...(type ? [] : (['maxPerMinute', 'maxRunning'] as const))];
  const [hasLimits] = useState(
    RARER.some((field) => entry[field] !== undefined && !except.includes(field as LimitName)),
  );
  return (
    <>
      <TextField label="Name" required value={entry.name} onChange={(name) => set({ name })} />
      <fieldset class="day-picker">
        <legend>Days</legend>
        {COLUMNS.map(dayOfColumn).map((day) => (
          <Checkbox key={day} label={formatDays([day])} value={days.includes(day)} onChange={(on) => toggle(day, on)} />
        ))}
      </fieldset>
      <div class="row">
        <TextField label="Start" type="time" {...text('start')} />
        <TextField label="End" type="time" {...text('end')} />
      </div>
      <div class="row">
        <NumberField label={`${noun} an hour`} placeholder="No limit" min={0} {...number('maxPerHour')} />
        {type ? (
          <NumberField label="Starts a cycle" placeholder="No limit" min={0} {...number('maxPerSession')} />
        ) : (
          <NumberField label={`${noun} a minute`} placeholder="No limit" min={0} {...number('maxPerMinute')} />
        )}
      </div>
      <div class="row">
        <NumberField label={`${noun} a day`} placeholder="No limit" min={0} {...number('maxPerDay')} />
        <NumberField label="Rank" hint="highest wins" placeholder="0" {...number('rank')} />
      </div>
      {type && (
        <Checkbox
          label="Spread the hour's starts evenly"
          value={entry.spread ?? false}
          onChange={(on) => set({ spread: on || undefined })}
        />
      )}
      <details open={hasLimits}>
        <summary>{type?.hasGroups ? 'More limits, reserve and groups' : 'More limits and reserve'}</summary>
        <div class="stack">
          <LimitFields noun={noun} except={except} value={entry} onChange={set} />
          <NumberField
            label="Reserve"
            hint="% kept for urgent jobs"
            placeholder="None"
            min={0}
            fractions
            {...number('reservePercent')}
          />
          {(type?.hasGroups || entry.perGroup || entry.groups) && <GroupFields entry={entry} onChange={set} />}
        </div>
      </details>
      <details open={hasMore}>
        <summary>Dates, signals and more</summary>
        <div class="stack">
          <div class="row">
            <TextField label="First date" type="date" {...text('from')} />
            <TextField label="Last date" type="date" {...text('until')} />
          </div>
          {type && (
            <div class="row">
              <NumberField label="Default priority" placeholder="None" {...number('defaultPriority')} />
              <NumberField label="Block size" placeholder="Default" min={1} {...number('blockSize')} />
            </div>
          )}
          <Conditions signals={signals} value={entry.when} onChange={(when) => set({ when })} />
        </div>
      </details>
    </>
  );
}

function Conditions({
  signals,
  value: when = {},
  onChange,
}: Binding<ProfileEntry['when']> & { signals: string[] }): VNode {
  const set = (signal: string, range: SignalRange | undefined): void => {
    const kept = Object.entries({ ...when, [signal]: range }).filter(([, value]) => value);
    onChange(kept.length > 0 ? (Object.fromEntries(kept) as ProfileEntry['when']) : undefined);
  };
  const unused = signals.filter((signal) => !(signal in when));
  return (
    <>
      {Object.entries(when).map(([signal, range]) => (
        <fieldset key={signal} class="repeated">
          <legend>Only while {signal} is</legend>
          <NumberField
            label="At least"
            fractions
            value={range.atLeast}
            onChange={(atLeast) => set(signal, { ...range, atLeast })}
          />
          <NumberField
            label="Below"
            fractions
            value={range.below}
            onChange={(below) => set(signal, { ...range, below })}
          />
          <button
            type="button"
            class="small"
            aria-label={`Remove the signal ${signal}`}
            onClick={() => set(signal, undefined)}
          >
            Remove
          </button>
        </fieldset>
      ))}
      {unused.length > 0 && (
        <SelectField
          label="Depend on a signal"
          choices={[['', 'Choose…'], ...unused.map((signal) => [signal, signal] as const)]}
          value=""
          onChange={(signal) => signal && set(signal, {})}
        />
      )}
    </>
  );
}
