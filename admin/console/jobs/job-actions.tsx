import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Job } from '../data/answers.js';
import { change } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import { count } from '../format/amounts.js';
import { fromLocalInput, toLocalInput } from '../format/time.js';
import { Dialog, DialogButton } from '../parts/dialog.js';
import { Notice } from '../parts/feedback.js';
import { Checkbox, NumberField, TimeField } from '../parts/fields.js';
import { PauseButton } from '../parts/pause-button.js';
import { toast } from '../parts/toast.js';

const RETRYABLE = ['failed', 'uncertain', 'cancelled'] as const;

interface DialogProps {
  job: Job;
  onClose: () => void;
}

export function JobActions({ job }: { job: Job }): VNode | null {
  if (!mayChange()) return null;
  const unfinished = ['pending', 'running', 'paused'].includes(job.state);
  return (
    <>
      {RETRYABLE.some((state) => job.counts[state] > 0) && (
        <DialogButton label="Retry" class="primary">
          {(close) => <RetryDialog job={job} onClose={close} />}
        </DialogButton>
      )}
      {unfinished && (
        <>
          <PauseButton path={`jobs/${job.id}`} subject={`job ${job.id}`} paused={job.state === 'paused'} />
          <DialogButton label="Priority and deadline">
            {(close) => <EditDialog job={job} onClose={close} />}
          </DialogButton>
          <DialogButton label="Cancel job">{(close) => <CancelDialog job={job} onClose={close} />}</DialogButton>
        </>
      )}
    </>
  );
}

function RetryDialog({ job: { id, counts }, onClose }: DialogProps): VNode {
  const offered = RETRYABLE.filter((state) => counts[state] > 0);
  const [states, setStates] = useState<string[]>(counts.failed > 0 ? ['failed'] : []);
  const run = async (): Promise<void> => {
    const { retried } = await change<{ retried: number }>('POST', `jobs/${id}/retry`, { states });
    toast(`Put ${count(retried, 'task')} back in line.`);
  };
  return (
    <Dialog title={`Retry job ${id}`} action={{ label: 'Retry', run, disabled: states.length === 0 }} onClose={onClose}>
      <p>The tasks that you choose go back in line with fresh attempts.</p>
      {offered.map((state) => (
        <Checkbox
          key={state}
          label={count(counts[state], `${state} task`)}
          value={states.includes(state)}
          onChange={(chosen) => setStates(chosen ? [...states, state] : states.filter((other) => other !== state))}
        />
      ))}
      {states.includes('uncertain') && (
        <Notice tone="warn">An uncertain task may have had its effect already. A mail may then arrive twice.</Notice>
      )}
    </Dialog>
  );
}

function EditDialog({ job, onClose }: DialogProps): VNode {
  const [before] = useState({ priority: job.priority, deadline: job.deadline ? toLocalInput(job.deadline) : '' });
  const [priority, setPriority] = useState<number | undefined>(before.priority);
  const [deadline, setDeadline] = useState(before.deadline);
  const run = (): Promise<unknown> =>
    change('PATCH', `jobs/${job.id}`, {
      ...(priority !== before.priority && { priority: priority ?? 0 }),
      ...(deadline !== before.deadline && { deadline: deadline ? fromLocalInput(deadline) : null }),
    });
  return (
    <Dialog title={`Change job ${job.id}`} action={{ label: 'Save', run }} onClose={onClose}>
      <NumberField label="Priority" hint="higher goes first" placeholder="0" value={priority} onChange={setPriority} />
      <TimeField label="Deadline" value={deadline} onChange={setDeadline} />
    </Dialog>
  );
}

function CancelDialog({ job, onClose }: DialogProps): VNode {
  const action = { label: 'Cancel job', danger: true, run: () => change('POST', `jobs/${job.id}/cancel`) };
  return (
    <Dialog title={`Cancel job ${job.id}?`} action={action} closeLabel="Keep it" onClose={onClose}>
      <p>
        {count(job.counts.pending, 'waiting task')} will not run, and running ones are asked to stop. You can retry
        cancelled tasks later.
      </p>
    </Dialog>
  );
}
