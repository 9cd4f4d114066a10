import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Limits } from '../../../core/model/limits.js';
import { NumberField, SelectField, TextField } from './fields.js';

export type LimitName = Exclude<keyof Limits, 'maxPer'>;

interface Props {
  value: Limits;
  /** Only the field that has changed. */
  onChange: (change: Limits) => void;
  /** Those that have a field elsewhere, or do not apply. */
  except?: readonly LimitName[];
  /** What the limits count. */
  noun?: string;
}

const OTHER = 'other';
const WINDOW = /^\d+[smhd]$/;

/** A field for each limit that is set, and a way to add any other. A blank field is no limit. */
export function LimitFields({ value, onChange, except = [], noun = 'Starts' }: Props): VNode {
  const labels: Record<LimitName, string> = {
    maxPerSecond: `${noun} a second`,
    maxPerMinute: `${noun} a minute`,
    maxPerHour: `${noun} an hour`,
    maxPerDay: `${noun} a day`,
    maxRunning: 'Tasks at once',
  };
  const names = (Object.keys(labels) as LimitName[]).filter((name) => !except.includes(name));
  // Names of fields and of windows. One that is cleared stays, so that another number can be typed into it.
  const [kept, setKept] = useState<string[]>([]);
  const [typed, setTyped] = useState<string>();
  const shown = [
    ...new Set([...kept, ...names.filter((name) => value[name] !== undefined), ...Object.keys(value.maxPer ?? {})]),
  ];
  const isNamed = (name: string): name is LimitName => name in labels;
  const set = (name: string, max: number | undefined): void => {
    setKept(shown);
    if (isNamed(name)) return onChange({ [name]: max });
    const windows = Object.entries({ ...value.maxPer, [name]: max }).filter(([, one]) => one !== undefined);
    onChange({ maxPer: windows.length > 0 ? (Object.fromEntries(windows) as Limits['maxPer']) : undefined });
  };
  const add = (name: string): void => {
    setTyped(name === OTHER ? '' : undefined);
    if (name && name !== OTHER) setKept([...shown, name]);
  };
  const unused = names.filter((name) => !shown.includes(name)).map((name) => [name, labels[name]] as const);
  return (
    <div class="limits">
      {shown.map((name) => (
        <NumberField
          key={name}
          label={isNamed(name) ? labels[name] : `${noun} in ${name}`}
          placeholder="No limit"
          min={0}
          value={isNamed(name) ? value[name] : value.maxPer?.[name]}
          onChange={(max) => set(name, max)}
        />
      ))}
      <SelectField
        label="Add a limit"
        choices={[['', 'Choose…'], ...unused, [OTHER, 'Another window…']]}
        value={typed === undefined ? '' : OTHER}
        onChange={add}
      />
      {typed !== undefined && (
        <div class="repeated">
          <TextField label="Window" hint="such as 10s, 15m, 6h or 30d" value={typed} onChange={setTyped} />
          <button type="button" class="small" disabled={!WINDOW.test(typed.trim())} onClick={() => add(typed.trim())}>
            Add window
          </button>
        </div>
      )}
    </div>
  );
}
