import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Job, Task } from '../data/answers.js';
import { change, withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { mayChange } from '../data/rights.js';
import { LIVE, SLOW, useQuery } from '../data/use-query.js';
import { formatNumber } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Choice } from '../parts/fields.js';
import { Icon } from '../parts/icon.js';
import { Card } from '../parts/layout.js';
import { Pager, Table, usePaging, type Column } from '../parts/table.js';
import { toastOutcome } from '../parts/toast.js';
import { STATES } from './job-parts.js';
import { LISTED_DATA, TaskData, TaskResult, TaskState } from './task-cells.js';

const TASK_STATES = ['failed', 'uncertain', 'running', 'pending', 'succeeded', 'cancelled'] as const;
const PAGE = 25;

export function TaskList({ job: { id, counts, endedAt } }: { job: Job }): VNode {
  // What went wrong is what people come to see.
  const [first] = useState(counts.failed ? 'failed' : counts.uncertain ? 'uncertain' : 'all');
  const { show = first } = useLocation().query;
  const states = show === 'all' ? '' : show;
  const paging = usePaging();
  const path = withQuery(`jobs/${id}/tasks`, { states, after: paging.cursor, limit: PAGE, maxDataLength: LISTED_DATA });
  const page = useQuery<{ tasks: Task[]; next: number | null }>(path, endedAt ? SLOW : LIVE);
  const choices = [
    ['', `All ${formatNumber(counts.total)}`] as const,
    ...TASK_STATES.filter((state) => counts[state] > 0 || state === states).map(
      (state) => [state, `${STATES[state][0]} ${formatNumber(counts[state])}`] as const,
    ),
  ];
  const exportLink = (
    <a class="button small" href={withQuery(`api/jobs/${id}/tasks.csv`, { states })} download>
      <Icon name="download" /> Export {states || 'all'} as CSV
    </a>
  );
  return (
    <Card title="Tasks" actions={exportLink}>
      <Choice
        label="Tasks to show"
        choices={choices}
        value={states}
        onChange={(value) => setQuery({ show: value || 'all' })}
      />
      <Loaded query={page}>
        {({ tasks, next }) => (
          <>
            {tasks.length > 0 ? (
              <Table label="Tasks" rows={tasks} keyOf={(task) => task.id} columns={COLUMNS} />
            ) : (
              <Empty title={`No ${paging.cursor ? 'more ' : ''}${states} tasks`} />
            )}
            <Pager paging={paging} next={next} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

const COLUMNS: Column<Task>[] = [
  // The id, as in events, logs and the command line.
  { head: 'Task', cell: ({ id }) => id },
  { head: 'Data', kind: 'wrap', cell: (task) => <TaskData task={task} /> },
  { head: 'State', cell: (task) => <TaskState task={task} /> },
  { head: 'Result', kind: 'wrap', cell: (task) => <TaskResult task={task} /> },
  { head: 'Ended', cell: ({ endedAt }) => endedAt && formatTime(endedAt) },
  {
    head: 'Action',
    kind: 'action',
    cell: (task) => task.state === 'failed' && mayChange() && <RetryButton task={task} />,
  },
];

function RetryButton({ task: { id, jobId } }: { task: Task }): VNode {
  const retry = (): void =>
    toastOutcome(change('POST', `jobs/${jobId}/retry`, { taskIds: [id] }), `Put task ${id} back in line.`);
  return (
    <button class="small" aria-label={`Retry task ${id}`} onClick={retry}>
      Retry
    </button>
  );
}
