import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Job, Task } from '../data/answers.js';
import { change, withQuery } from '../data/api.js';
import { LIVE, SLOW, useQuery } from '../data/use-query.js';
import { count, formatNumber } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Choice } from '../parts/fields.js';
import { Icon } from '../parts/icon.js';
import { Card } from '../parts/layout.js';
import { Pager, Table, usePaging, type Column } from '../parts/table.js';
import { toastOutcome } from '../parts/toast.js';
import { StateBadge, STATES } from './job-parts.js';

const TASK_STATES = ['failed', 'uncertain', 'running', 'pending', 'succeeded', 'cancelled'] as const;
const PAGE = 25;
const SHOWN_DATA = 5000;

export function TaskList({ job: { id, counts, endedAt } }: { job: Job }): VNode {
  // What went wrong is what people come to see.
  const [states, setStates] = useState<string>(counts.failed ? 'failed' : counts.uncertain ? 'uncertain' : '');
  const paging = usePaging(states);
  const path = withQuery(`jobs/${id}/tasks`, { states, after: paging.cursor, limit: PAGE });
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
      <Choice label="Tasks to show" choices={choices} value={states} onChange={setStates} />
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
  { head: 'No.', cell: ({ position }) => formatNumber(position) },
  { head: 'Task', kind: 'wrap', cell: (task) => <TaskData task={task} /> },
  {
    head: 'State',
    cell: ({ state, attempts }) => (
      <>
        <StateBadge state={state} /> {attempts > 1 && <small>{count(attempts, 'attempt')}</small>}
      </>
    ),
  },
  { head: 'Result', kind: 'wrap', cell: (task) => <TaskResult task={task} /> },
  { head: 'Ended', cell: ({ endedAt }) => endedAt && formatTime(endedAt) },
  { head: 'Action', kind: 'action', cell: (task) => task.state === 'failed' && <RetryButton task={task} /> },
];

function RetryButton({ task: { id, jobId, position } }: { task: Task }): VNode {
  const retry = (): void =>
    toastOutcome(change('POST', `jobs/${jobId}/retry`, { taskIds: [id] }), `Put task ${position} back in line.`);
  return (
    <button class="small" aria-label={`Retry task ${position}`} onClick={retry}>
      Retry
    </button>
  );
}

function TaskResult({ task: { message, stack } }: { task: Task }): VNode {
  if (!stack) return <>{message}</>;
  return (
    <details>
      <summary>{message}</summary>
      <pre>{stack}</pre>
    </details>
  );
}

function TaskData({ task: { data, type } }: { task: Task }): VNode {
  const json = JSON.stringify(data, undefined, 2) ?? '';
  return (
    <details>
      <summary>{(gistOf(data) || type).slice(0, 80)}</summary>
      <pre>
        {type} {json.length > SHOWN_DATA ? `${json.slice(0, SHOWN_DATA)}… The export has all of it.` : json}
      </pre>
    </details>
  );
}

/** A mail is known by its recipient, and anything else by its first plain values. */
function gistOf(data: unknown): string {
  if (typeof data !== 'object' || data === null) return String(data ?? '');
  if ('to' in data && typeof data.to === 'string') return data.to;
  return Object.entries(data)
    .filter(([, value]) => typeof value !== 'object')
    .slice(0, 3)
    .map(([name, value]) => `${name}: ${value}`)
    .join(', ');
}
