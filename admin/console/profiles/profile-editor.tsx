import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import { findOverlaps } from '../../../core/rules/profiles/overlaps.js';
import { mayChange } from '../data/rights.js';
import { useDraft } from '../data/use-draft.js';
import { DialogButton } from '../parts/dialog.js';
import { Badge, Notice } from '../parts/feedback.js';
import { applyChanges, changesBetween, sameEntries } from './entry-changes.js';
import { EntryList } from './entry-list.js';
import { ReviewDialog } from './review-dialog.js';
import { SettingsDialog } from './settings-dialog.js';
import type { Subject } from './subject.js';
import { Conflict, VersionsDialog } from './versions.js';
import { thisMonday, WeekCard } from './week-card.js';
import { gapsOf, newEntry, piecesOf, type Span } from './week.js';

/** Unsaved entries, and the version that they were made from. */
interface Draft {
  version: number;
  base: ProfileEntry[];
  entries: ProfileEntry[];
}

const SHOWN_PROBLEMS = 4;
const MONDAY_MORNING: Span = { column: 0, from: 9 * 60, to: 12 * 60 };

function problemsOf(entries: readonly ProfileEntry[]): string[] {
  const own = entries.flatMap(({ name, days }, at) => [
    name.trim() === '' && `Entry ${at + 1} has no name.`,
    entries.findIndex((other) => other.name === name) < at &&
      `Two entries are named "${name}". Give each its own name.`,
    days?.length === 0 && `Entry "${name}" has no days. Choose at least one.`,
  ]);
  return [...own.filter((problem) => problem !== false), ...findOverlaps(entries)];
}

export function ProfileEditor({ subject, signals }: { subject: Subject; signals: string[] }): VNode {
  const { type } = subject;
  const [draft, setDraft] = useDraft<Draft>(`profile:${subject.path}`);
  const [selected, setSelected] = useState<number>();
  const [monday, setMonday] = useState(thisMonday);
  const [reviewing, setReviewing] = useState(false);
  const [additions, setAdditions] = useState(0);
  const form = useRef<HTMLFormElement | null>(null);
  useLayoutEffect(() => {
    form.current?.querySelector('input')?.focus();
    form.current?.querySelector('input')?.select();
  }, [additions]);

  const saved: Draft = { version: subject.profileVersion, base: subject.profile, entries: subject.profile };
  const { version, base, entries } = draft ?? saved;
  const pieces = useMemo(() => piecesOf(entries, monday), [entries, monday]);
  const problems = useMemo(() => problemsOf(entries), [entries]);
  const isBehind = version !== subject.profileVersion;

  const edit = (edited: ProfileEntry[], from = draft ?? saved): void =>
    setDraft(sameEntries(edited, from.base) ? undefined : { ...from, entries: edited });
  const replace = (replacement: ProfileEntry[]): void => {
    setSelected(undefined);
    edit(replacement, saved);
  };
  // A typo in a number has not reached the draft, so leaving its form would drop it unseen.
  const formIsValid = (): boolean => form.current?.reportValidity() ?? true;
  const select = (index: number | undefined): void => void (formIsValid() && setSelected(index));
  const add = (spans: Span[]): void => {
    if (!formIsValid()) return;
    edit([...entries, newEntry(entries, pieces, spans)]);
    setSelected(entries.length);
    setAdditions(additions + 1);
  };

  return (
    <>
      <div class="toolbar">
        <div class="actions">
          <DialogButton label="Versions" onlyReads>
            {(close) => (
              <VersionsDialog subject={subject} hasDraft={draft !== undefined} onRestore={replace} onClose={close} />
            )}
          </DialogButton>
          {type && (
            <DialogButton label="Settings">{(close) => <SettingsDialog type={type} onClose={close} />}</DialogButton>
          )}
          {draft ? <Badge tone="warn">Not saved</Badge> : <span class="muted">Version {version}</span>}
        </div>
        <div class={draft ? 'actions saving' : 'actions saving idle'}>
          <button disabled={!draft} onClick={() => replace(subject.profile)}>
            Discard
          </button>
          <button
            class="primary"
            disabled={!draft || problems.length > 0 || isBehind}
            onClick={() => setReviewing(formIsValid())}
          >
            {mayChange() ? 'Review and save' : 'What if…'}
          </button>
        </div>
      </div>
      {isBehind && !reviewing && (
        <Conflict
          key={subject.profileVersion}
          subject={subject}
          base={base}
          onMerge={() => replace(applyChanges(subject.profile, changesBetween(base, entries)))}
          onDiscard={() => replace(subject.profile)}
        />
      )}
      <div class="columns wide-first">
        <WeekCard
          monday={monday}
          onMonday={setMonday}
          pieces={pieces}
          selected={selected}
          onSelect={select}
          onResize={(index, entry) => edit(entries.with(index, entry))}
          onDraw={add}
        />
        <div class="stack">
          {/* Beside the calendar, because above it they would move it in the middle of a drag. */}
          {problems.length > 0 && <Notice tone="bad">{problems.slice(0, SHOWN_PROBLEMS).join('\n')}</Notice>}
          <EntryList
            entries={entries}
            selected={selected}
            type={type}
            signals={signals}
            form={form}
            onSelect={select}
            onChange={edit}
            onAdd={() => add([gapsOf(pieces)[0] ?? MONDAY_MORNING])}
          />
        </div>
      </div>
      {reviewing && (
        <ReviewDialog
          subject={subject}
          {...(draft ?? saved)}
          onSaved={() => replace(subject.profile)}
          onClose={() => setReviewing(false)}
        />
      )}
    </>
  );
}
