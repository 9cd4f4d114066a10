import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { zoneName } from '../format/time.js';

interface FieldProps<Value> {
  label: string;
  hint?: string;
  placeholder?: string;
  value: Value;
  onChange: (value: Value) => void;
}

function Field({ label, hint, children }: { label: string; hint?: string; children: ComponentChildren }): VNode {
  return (
    <label class="field">
      <span>
        {label} {hint && <small>{hint}</small>}
      </span>
      {children}
    </label>
  );
}

interface TextProps extends FieldProps<string> {
  type?: 'text' | 'email' | 'search' | 'date' | 'time' | 'datetime-local';
  required?: boolean;
  list?: string;
  /** Makes it a box of several lines. */
  rows?: number;
}

export function TextField({ label, hint, onChange, rows, type, list, ...rest }: TextProps): VNode {
  const onInput = (event: Event): void => onChange((event.currentTarget as HTMLInputElement).value);
  return (
    <Field label={label} hint={hint}>
      {rows ? (
        <textarea {...rest} rows={rows} dir="auto" onInput={onInput} />
      ) : (
        <input {...rest} type={type as 'text'} list={list} dir="auto" onInput={onInput} />
      )}
    </Field>
  );
}

export function TimeField(props: FieldProps<string>): VNode {
  return <TextField {...props} type="datetime-local" hint={`${props.hint ?? 'optional'}, in ${zoneName()}`} />;
}

interface NumberProps extends FieldProps<number | undefined> {
  min?: number;
  fractions?: boolean;
}

/** An input of type number reads a typo as blank, and blank means no limit. This one refuses the typo. */
export function NumberField({
  label,
  hint,
  placeholder,
  value,
  onChange,
  min = -Infinity,
  fractions,
}: NumberProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState<{ text: string; value: number | undefined }>();
  const text = typed && typed.value === value ? typed.text : String(value ?? '');
  const read = (written: string): number | undefined => {
    const plain = written.trim().replace(/(?<=\d)[, ](?=\d{3}(?!\d))/g, '');
    if (plain === '') return undefined;
    return (fractions ? /^-?\d*\.?\d+$/ : /^-?\d+$/).test(plain) && Number(plain) >= min ? Number(plain) : NaN;
  };
  const invalid = Number.isNaN(read(text));
  const problem = `Enter a ${fractions ? '' : 'whole '}number${min > -Infinity ? ` from ${min}` : ''}.`;
  useLayoutEffect(() => input.current?.setCustomValidity(invalid ? problem : ''), [invalid]);
  const onInput = (written: string): void => {
    const number = read(written);
    setTyped({ text: written, value: Number.isNaN(number) ? value : number });
    if (!Number.isNaN(number)) onChange(number);
  };
  return (
    <Field label={label} hint={hint}>
      <input
        ref={input}
        inputMode={min >= 0 && !fractions ? 'numeric' : 'text'}
        placeholder={placeholder}
        value={text}
        aria-invalid={invalid}
        onInput={({ currentTarget }) => onInput(currentTarget.value)}
      />
      {invalid && <small class="problem">{problem}</small>}
    </Field>
  );
}

interface SelectProps extends FieldProps<string> {
  choices: readonly (readonly [value: string, label: string])[];
}

export function SelectField({ label, hint, value, onChange, choices }: SelectProps): VNode {
  return (
    <Field label={label} hint={hint}>
      <select value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
        {choices.map(([choice, text]) => (
          <option key={choice} value={choice}>
            {text}
          </option>
        ))}
      </select>
    </Field>
  );
}

export function Checkbox({ label, value, onChange }: FieldProps<boolean>): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      <span>{label}</span>
    </label>
  );
}

/** A row of buttons of which one is pressed. */
export function Choice({ label, value, onChange, choices }: SelectProps): VNode {
  return (
    <div class="choice" role="group" aria-label={label}>
      {choices.map(([choice, text]) => (
        <button key={choice} type="button" aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {text}
        </button>
      ))}
    </div>
  );
}
