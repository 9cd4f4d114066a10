import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { change } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import { fromLocalInput } from '../format/time.js';
import { Dialog } from './dialog.js';
import { TextField, TimeField } from './fields.js';
import { toastOutcome } from './toast.js';

interface Props {
  /** Of a job or a task type. */
  path: string;
  /** Only this group of the task type. */
  group?: string;
  subject: string;
  paused: boolean;
  class?: string;
}

/** One button for both, so that it keeps the focus. */
export function PauseButton({ paused, class: look, ...props }: Props): VNode | null {
  const { path, group, subject } = props;
  const [asking, setAsking] = useState(false);
  if (!mayChange()) return null;
  const verb = paused ? 'Resume' : 'Pause';
  const press = (): void =>
    paused ? toastOutcome(change('POST', `${path}/resume`, { group }), `Resumed ${subject}.`) : setAsking(true);
  return (
    <>
      <button type="button" class={look} aria-label={`${verb} ${subject}`} onClick={press}>
        {verb}
      </button>
      {asking && <PauseDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

interface DialogProps extends Pick<Props, 'path' | 'group' | 'subject'> {
  asksForGroup?: boolean;
  onClose: () => void;
}

export function PauseDialog({ path, subject, asksForGroup, onClose, ...props }: DialogProps): VNode {
  const [until, setUntil] = useState('');
  const [typed, setTyped] = useState('');
  const group = asksForGroup ? typed.trim() : props.group;
  const run = (): Promise<unknown> =>
    change('POST', `${path}/pause`, { group, until: until ? fromLocalInput(until) : undefined });
  return (
    <Dialog title={`Pause ${subject}`} action={{ label: 'Pause', run }} onClose={onClose}>
      <p>Running tasks finish, and no more start until you resume it.</p>
      {asksForGroup && <TextField label="Group" hint="its exact name" required value={typed} onChange={setTyped} />}
      <TimeField label="Resume by itself at" value={until} onChange={setUntil} />
    </Dialog>
  );
}
