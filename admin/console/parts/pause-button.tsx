import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { change } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import { fromLocalInput } from '../format/time.js';
import { Dialog } from './dialog.js';
import { TimeField } from './fields.js';
import { toastOutcome } from './toast.js';

interface Props {
  /** Of a job or a task type. */
  path: string;
  subject: string;
  paused: boolean;
  class?: string;
}

/** One button for both, so that it keeps the focus. */
export function PauseButton({ paused, class: look, ...props }: Props): VNode | null {
  const { path, subject } = props;
  const [asking, setAsking] = useState(false);
  if (!mayChange()) return null;
  const verb = paused ? 'Resume' : 'Pause';
  const press = (): void =>
    paused ? toastOutcome(change('POST', `${path}/resume`), `Resumed ${subject}.`) : setAsking(true);
  return (
    <>
      <button type="button" class={look} aria-label={`${verb} ${subject}`} onClick={press}>
        {verb}
      </button>
      {asking && <PauseDialog {...props} onClose={() => setAsking(false)} />}
    </>
  );
}

function PauseDialog({ path, subject, onClose }: Pick<Props, 'path' | 'subject'> & { onClose: () => void }): VNode {
  const [until, setUntil] = useState('');
  const run = (): Promise<unknown> => change('POST', `${path}/pause`, until ? { until: fromLocalInput(until) } : {});
  return (
    <Dialog title={`Pause ${subject}`} action={{ label: 'Pause', run }} onClose={onClose}>
      <p>Running tasks finish, and no more start until you resume it.</p>
      <TimeField label="Resume by itself at" value={until} onChange={setUntil} />
    </Dialog>
  );
}
