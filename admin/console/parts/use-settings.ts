import { useState } from 'preact/hooks';

interface Binding<Value> {
  value: Value | undefined;
  onChange: (value: Value | undefined) => void;
}

type Values<Fields> = { [Name in keyof Fields]?: NonNullable<Fields[Name]> };

interface Settings<Fields> {
  /** Those that are set, as edited. */
  values: Values<Fields>;
  set: (changes: Values<Fields>) => void;
  bind<Name extends keyof Fields>(name: Name): Binding<NonNullable<Fields[Name]>>;
  /** Only what was edited, with null for what was cleared. */
  edits: object;
}

/** Sending the untouched fields too would pin the code's defaults, and undo what another admin has just set. */
export function useSettings<Fields extends object>(saved: Fields): Settings<Fields> {
  const [edits, setEdits] = useState<Partial<Fields>>({});
  const given = Object.entries({ ...saved, ...edits }).filter(([, value]) => value !== null);
  const values = Object.fromEntries(given) as Values<Fields>;
  const set = (changes: object): void =>
    setEdits({
      ...edits,
      ...Object.fromEntries(Object.entries(changes).map(([name, value]) => [name, value ?? null])),
    });
  return { edits, values, set, bind: (name) => ({ value: values[name], onChange: (value) => set({ [name]: value }) }) };
}
