import type { RefObject, VNode } from 'preact';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import type { TaskType } from '../data/answers.js';
import { Empty } from '../parts/feedback.js';
import { Icon } from '../parts/icon.js';
import { Card } from '../parts/layout.js';
import { EntryForm } from './entry-form.js';
import { hueOf, settingsOf, timesOf } from './entry-text.js';

interface Props {
  entries: ProfileEntry[];
  selected: number | undefined;
  type?: TaskType;
  signals: string[];
  form: RefObject<HTMLFormElement | null>;
  onSelect: (index: number | undefined) => void;
  onChange: (entries: ProfileEntry[]) => void;
  onAdd: () => void;
}

export function EntryList({ entries, selected, type, signals, form, onSelect, onChange, onAdd }: Props): VNode {
  const remove = (index: number): void => {
    // The button that has the focus is about to go.
    form.current?.closest('section')?.querySelector('button')?.focus();
    form.current = null;
    onSelect(undefined);
    onChange(entries.toSpliced(index, 1));
  };
  const add = (
    <button class="small" onClick={onAdd}>
      <Icon name="plus" /> Add an entry
    </button>
  );
  return (
    <Card title="Entries" actions={add}>
      {entries.length === 0 && <Empty title="No entries, so nothing runs">Drag on the calendar to add one.</Empty>}
      <ul class="entries">
        {entries.map((entry, index) => (
          <li key={index} class={hueOf(entry, index)}>
            <button aria-expanded={index === selected} onClick={() => onSelect(index === selected ? undefined : index)}>
              <strong>{entry.name || 'No name'}</strong>
              <small>{timesOf(entry)}</small>
              <small>{settingsOf(entry)}</small>
            </button>
            {index === selected && (
              <form ref={form} class="stack" aria-label="Entry" onSubmit={(event) => event.preventDefault()}>
                <EntryForm
                  entry={entry}
                  type={type}
                  signals={signals}
                  onChange={(edited) => onChange(entries.with(index, edited))}
                />
                <div>
                  <button type="button" class="small" onClick={() => remove(index)}>
                    Remove this entry
                  </button>
                </div>
              </form>
            )}
          </li>
        ))}
      </ul>
    </Card>
  );
}
