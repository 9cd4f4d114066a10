import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { mayChange } from '../data/rights.js';
import { Notice } from './feedback.js';

interface Props {
  title: string;
  onClose: () => void;
  /** The dialog closes when `run` succeeds, and shows the reason when it fails. */
  action?: { label: string; run: () => Promise<unknown>; danger?: boolean; disabled?: boolean };
  closeLabel?: string;
  wide?: boolean;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, action, closeLabel, wide, children }: Props): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const close = (): void => dialog.current?.close();
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!action || busy) return;
    setBusy(true);
    setProblem(undefined);
    action.run().then(close, (error: Error) => {
      setProblem(error.message);
      setBusy(false);
    });
  };
  return (
    <dialog ref={dialog} class={wide ? 'wide' : undefined} aria-labelledby={titleId} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <h2 id={titleId}>{title}</h2>
        {children}
        {problem && <Notice tone="bad">{problem}</Notice>}
        <div class="actions end">
          <button type="button" onClick={close}>
            {closeLabel ?? (action ? 'Cancel' : 'Close')}
          </button>
          {action && (
            <button class={action.danger ? 'danger' : 'primary'} disabled={action.disabled} aria-busy={busy}>
              {action.label}
            </button>
          )}
        </div>
      </form>
    </dialog>
  );
}

interface ButtonProps {
  label: string;
  /** For a button that is one of many with the same label. */
  fullLabel?: string;
  class?: string;
  disabled?: boolean;
  /** The dialog changes nothing, so a read-only login gets the button too. */
  onlyReads?: boolean;
  children: (close: () => void) => ComponentChildren;
}

/** A button that opens the dialog which `children` makes. */
export function DialogButton({
  label,
  fullLabel,
  class: look,
  disabled,
  onlyReads,
  children,
}: ButtonProps): VNode | null {
  const [open, setOpen] = useState(false);
  if (!onlyReads && !mayChange()) return null;
  return (
    <>
      <button type="button" class={look} aria-label={fullLabel} disabled={disabled} onClick={() => setOpen(true)}>
        {label}
      </button>
      {open && children(() => setOpen(false))}
    </>
  );
}
