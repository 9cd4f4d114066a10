import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Task } from '../data/answers.js';
import { mayChange } from '../data/rights.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { formatTime } from '../format/time.js';
import { LISTED_DATA, TaskData, TaskResult, TaskState } from '../jobs/task-cells.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Checkbox } from '../parts/fields.js';
import { Card } from '../parts/layout.js';
import { Pager, Table, usePaging, type Column } from '../parts/table.js';
import { FailureActions } from './failure-actions.js';
import { failuresPath, type Filter } from './filter.js';

const COLUMNS: Column<Task>[] = [
  { head: 'Job', cell: ({ jobId }) => <a href={`#/jobs/${jobId}`}>Job {jobId}</a> },
  { head: 'Data', kind: 'wrap', cell: (task) => <TaskData task={task} /> },
  { head: 'State', cell: (task) => <TaskState task={task} /> },
  { head: 'Error', kind: 'wrap', cell: (task) => <TaskResult task={task} /> },
  { head: 'Ended', cell: ({ endedAt }) => endedAt && formatTime(endedAt) },
];

export function FailedTasks({ filter }: { filter: Filter }): VNode {
  const paging = usePaging();
  const path = failuresPath('failures/tasks', filter, { before: paging.cursor, limit: 25, maxDataLength: LISTED_DATA });
  const page = useQuery<{ tasks: Task[]; next: number | null }>(path, SLOW);
  const [ticked, setTicked] = useState<number[]>([]);
  // Only what can be seen is acted on.
  const taskIds = page.data?.tasks.map(({ id }) => id).filter((id) => ticked.includes(id)) ?? [];
  const tick = (id: number, on: boolean): void =>
    setTicked(on ? [...taskIds, id] : taskIds.filter((one) => one !== id));
  const idCell = ({ id }: Task): VNode | number =>
    mayChange() ? <Checkbox label={String(id)} value={taskIds.includes(id)} onChange={(on) => tick(id, on)} /> : id;
  const actions = taskIds.length > 0 && <FailureActions filter={{ taskIds }} scope={`${taskIds.length} selected`} />;
  return (
    <Card title="Tasks" actions={actions}>
      <Loaded query={page}>
        {({ tasks, next }) => (
          <>
            {tasks.length > 0 ? (
              <Table
                label="Tasks"
                rows={tasks}
                keyOf={({ id }) => id}
                columns={[{ head: 'Task', cell: idCell }, ...COLUMNS]}
              />
            ) : (
              <Empty title="No more tasks" />
            )}
            <Pager paging={paging} next={next} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
