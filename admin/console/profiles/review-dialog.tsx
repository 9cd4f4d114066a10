import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import type { ProfilePreview } from '../data/answers.js';
import { change, request, type ApiError } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import type { Query } from '../data/use-query.js';
import { count, formatDuration } from '../format/amounts.js';
import { secondsBetween } from '../format/time.js';
import { Finish } from '../jobs/job-parts.js';
import { Dialog } from '../parts/dialog.js';
import { Badge, Loaded } from '../parts/feedback.js';
import { Table, type Column } from '../parts/table.js';
import { toast } from '../parts/toast.js';
import { changesBetween } from './entry-changes.js';
import { ChangeList } from './entry-text.js';
import type { Subject } from './subject.js';

interface Props {
  subject: Subject;
  version: number;
  base: ProfileEntry[];
  entries: ProfileEntry[];
  onSaved: () => void;
  onClose: () => void;
}

type FinishChange = ProfilePreview['changes'][number];

function Shift({ before: { finishesAt: before }, after: { finishesAt: after } }: FinishChange): VNode {
  if (!after) return <Badge tone="bad">Stops</Badge>;
  if (!before) return <Badge tone="good">Can finish</Badge>;
  const seconds = secondsBetween(before, after);
  const text = `${formatDuration(Math.abs(seconds))} ${seconds > 0 ? 'later' : 'sooner'}`;
  return <Badge tone={seconds > 0 ? 'warn' : 'good'}>{text}</Badge>;
}

const COLUMNS: Column<FinishChange>[] = [
  { head: 'Job', kind: 'main', cell: ({ title }) => <span class="title">{title}</span> },
  { head: 'Now', cell: ({ before, deadline }) => <Finish {...before} deadline={deadline} /> },
  { head: 'After saving', cell: ({ after, deadline }) => <Finish {...after} deadline={deadline} /> },
  { head: 'Change', cell: (row) => <Shift {...row} /> },
];

export function ReviewDialog({ subject, version, base, entries, onSaved, onClose }: Props): VNode {
  const path = `${subject.path}/profile`;
  const [preview, setPreview] = useState<Query<ProfilePreview>>({});
  useEffect(() => {
    request<ProfilePreview>('POST', `${path}/preview`, { body: { entries } }).then(
      (data) => setPreview({ data }),
      (error: ApiError) => setPreview({ error }),
    );
  }, []);
  const run = (): Promise<void> =>
    change<Subject>('PUT', path, { entries, ifVersion: version }).then(
      ({ profileVersion }) => {
        onSaved();
        toast(`Saved as version ${profileVersion}. It applies from the next claim.`);
      },
      (error: ApiError) => {
        // The editor behind this dialog shows what the other admin changed, and the ways on.
        if (error.code !== 'VERSION_CONFLICT') throw error;
        toast('Not saved: someone else has changed this profile.');
      },
    );
  // A forecast that is slow or fails must not keep an admin from lowering a limit.
  const disabled = preview.error?.code === 'INVALID_PROFILE';
  return (
    <Dialog
      title={`${mayChange() ? 'Save' : 'Try out'} the profile of ${subject.name}`}
      wide
      action={mayChange() ? { label: 'Save', run, disabled } : undefined}
      closeLabel="Keep editing"
      onClose={onClose}
    >
      <ChangeList changes={changesBetween(base, entries)} />
      <h3>Finish times</h3>
      <Loaded query={preview}>
        {({ changes, changedCount, unchangedCount }) => (
          <>
            {changes.length > 0 && (
              <Table label="Finish times" rows={changes} keyOf={({ jobId }) => jobId} columns={COLUMNS} />
            )}
            <p class="muted">
              {changedCount > changes.length && `And ${count(changedCount - changes.length, 'more job')}. `}
              {unchangedCount > 0 &&
                `No change for ${count(unchangedCount, changedCount > 0 ? 'other job' : 'unfinished job')}.`}
              {changedCount + unchangedCount === 0 && 'There are no unfinished jobs.'}
            </p>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
