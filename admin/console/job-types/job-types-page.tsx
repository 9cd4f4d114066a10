import type { VNode } from 'preact';
import { limitWords } from '../../../core/model/limit-words.js';
import type { JobType } from '../data/answers.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { count, formatDuration, formatNumber } from '../format/amounts.js';
import { DialogButton } from '../parts/dialog.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';
import { JobTypeDialog } from './job-type-dialog.js';

const NONE = <span class="muted">None</span>;

function limitsOf(type: JobType): string {
  return [...limitWords(type), ...(type.maxAttempts === null ? [] : [count(type.maxAttempts, 'attempt')])].join(', ');
}

const COLUMNS: Column<JobType>[] = [
  {
    head: 'Job type',
    kind: 'main',
    cell: ({ name }) => (
      <a class="title" href={`#/jobs?type=${encodeURIComponent(name)}`}>
        {name}
      </a>
    ),
  },
  { head: 'Limits', kind: 'wrap', cell: (type) => limitsOf(type) || NONE },
  {
    head: 'Priority',
    cell: ({ defaultPriority }) => (defaultPriority === null ? NONE : formatNumber(defaultPriority)),
  },
  { head: 'Deadline after', cell: ({ defaultDurationSeconds: seconds }) => (seconds ? formatDuration(seconds) : NONE) },
  {
    head: 'Alerts',
    cell: ({ alerts }) =>
      alerts.length === 0
        ? NONE
        : alerts.map(({ address, onlyFailures }) => (
            <div key={address}>
              {address} {onlyFailures && <small>failures only</small>}
            </div>
          )),
  },
  {
    head: 'Action',
    kind: 'action',
    cell: (type) => (
      <DialogButton label="Edit" fullLabel={`Edit ${type.name}`} class="small">
        {(close) => <JobTypeDialog type={type} onClose={close} />}
      </DialogButton>
    ),
  },
];

export function JobTypesPage(): VNode {
  const query = useQuery<{ jobTypes: JobType[] }>('job-types', SLOW);
  const add = (
    <DialogButton label="Add a job type">
      {(close) => <JobTypeDialog others={query.data?.jobTypes} onClose={close} />}
    </DialogButton>
  );
  return (
    <Page
      title="Job types"
      lead="Limits and defaults for each kind of job, and who is told when one ends."
      actions={add}
    >
      <div class="card">
        <Loaded query={query}>
          {({ jobTypes }) =>
            jobTypes.length > 0 ? (
              <Table label="Job types" rows={jobTypes} keyOf={({ name }) => name} columns={COLUMNS} />
            ) : (
              <Empty title="No job types yet">One appears with its first job. Add one to set it up beforehand.</Empty>
            )
          }
        </Loaded>
      </div>
    </Page>
  );
}
