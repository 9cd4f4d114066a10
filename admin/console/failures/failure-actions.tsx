import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FailureCount, FailuresChanged } from '../data/answers.js';
import { change, request, type ApiError } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import type { Query } from '../data/use-query.js';
import { count } from '../format/amounts.js';
import { Dialog, DialogButton } from '../parts/dialog.js';
import { Loaded, Notice } from '../parts/feedback.js';
import { Checkbox } from '../parts/fields.js';
import { toast } from '../parts/toast.js';
import { failuresPath, type Filter } from './filter.js';

const VERBS = { retry: 'Retry', cancel: 'Cancel' } as const;

interface Props {
  filter: Filter;
  /** Follows the verb on each button. */
  scope?: string;
  /** Follows the verb for a screen reader, where there are many such buttons. */
  subject?: string;
}

export function FailureActions({ filter, scope = '', subject }: Props): VNode | null {
  if (!mayChange()) return null;
  return (
    <div class="actions">
      {(['retry', 'cancel'] as const).map((verb) => (
        <DialogButton
          key={verb}
          class="small"
          label={`${VERBS[verb]} ${scope}`.trim()}
          fullLabel={subject && `${VERBS[verb]} ${subject}`}
        >
          {(close) => <Confirmation verb={verb} filter={filter} onClose={close} />}
        </DialogButton>
      ))}
    </div>
  );
}

function Confirmation(props: { verb: keyof typeof VERBS; filter: Filter; onClose: () => void }): VNode {
  const { verb, onClose } = props;
  // Counted once, and acted on only up to that moment: the number on the button is what happens.
  const [filter] = useState(props.filter);
  const [counted, setCounted] = useState<Query<{ count: FailureCount }>>({});
  useEffect(() => {
    request<{ count: FailureCount }>('GET', failuresPath('failures', filter, { limit: 1 })).then(
      (data) => setCounted({ data }),
      (error: ApiError) => setCounted({ error }),
    );
  }, []);
  const [withUncertain, setWithUncertain] = useState(verb === 'cancel');
  const { failed = 0, uncertain = 0, jobs = 0, lastAt } = counted.data?.count ?? {};
  const tasks = failed + (withUncertain ? uncertain : 0);
  const run = async (): Promise<void> => {
    const states = withUncertain ? ['failed', 'uncertain'] : ['failed'];
    toast(
      describe(verb, await change<FailuresChanged>('POST', `failures/${verb}`, { ...filter, states, until: lastAt })),
    );
  };
  const action = { label: `${VERBS[verb]} ${count(tasks, 'task')}`, run, danger: verb === 'cancel', disabled: !tasks };
  return (
    <Dialog title={`${VERBS[verb]} these tasks?`} action={action} closeLabel="Leave them" onClose={onClose}>
      <Loaded query={counted}>
        {() => (
          <p>
            {count(failed + uncertain, 'task')} in {count(jobs, 'job')}.{' '}
            {verb === 'retry'
              ? 'They go back in line with fresh attempts, at the pace of their profile. Cancelled jobs are left out, unless you chose the job or its tasks.'
              : 'They leave this page, and stay in their jobs. A failed task of an ended job becomes cancelled.'}
          </p>
        )}
      </Loaded>
      {verb === 'retry' && uncertain > 0 && (
        <>
          <Notice tone="warn">An uncertain task may have had its effect already. A mail may then arrive twice.</Notice>
          <Checkbox
            label={`Include ${count(uncertain, 'uncertain task')}`}
            value={withUncertain}
            onChange={setWithUncertain}
          />
        </>
      )}
    </Dialog>
  );
}

function describe(verb: keyof typeof VERBS, { tasks, paused, refused: [refusal, ...others] }: FailuresChanged): string {
  return [
    verb === 'retry' ? `Put ${count(tasks, 'task')} back in line.` : `Gave up on ${count(tasks, 'task')}.`,
    paused.length > 0 && `${count(paused.length, 'job is', 'jobs are')} paused until someone resumes them.`,
    refusal?.reason,
    others.length > 0 && `${count(others.length, 'more job')} could not be changed.`,
  ]
    .filter(Boolean)
    .join(' ');
}
