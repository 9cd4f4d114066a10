import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { FailureCount, FailureGroup, TaskType } from '../data/answers.js';
import { withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { count, formatNumber } from '../format/amounts.js';
import { fromNow, now } from '../format/time.js';
import { StateBadge } from '../jobs/job-parts.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { SelectField } from '../parts/fields.js';
import { Card, Page } from '../parts/layout.js';
import { SearchField } from '../parts/search-field.js';
import { Table, type Column } from '../parts/table.js';
import { FailedTasks } from './failed-tasks.js';
import { FailureActions } from './failure-actions.js';
import { failuresPath, type Filter } from './filter.js';

const PERIODS = [
  ['', 'Any time'],
  ['1', 'The last hour'],
  ['24', 'The last 24 hours'],
  ['168', 'The last 7 days'],
] as const;

/** All errors, or with `error` one of them and its tasks. */
export function FailuresPage({ error }: { error?: string }): VNode {
  const { taskType, search, hours } = useLocation().query;
  const since = useMemo(() => (Number(hours) > 0 ? new Date(now() - Number(hours) * 3_600_000) : undefined), [hours]);
  const filter: Filter = { errors: error ? [error] : undefined, taskType, search, since: since?.toJSON() };
  const found = useQuery<{ count: FailureCount; errors: FailureGroup[] }>(failuresPath('failures', filter), SLOW);
  const link = (id = ''): string => withQuery(`#/failures${id && `/${id}`}`, { taskType, search, hours });
  const lead = error ? (
    <>
      <a href={link()}>Failures</a> / {error}
    </>
  ) : (
    'The failed and uncertain tasks of all jobs, grouped by error.'
  );
  return (
    <Page title={error ? 'One error' : 'Failures'} lead={lead}>
      {!error && <Filters taskType={taskType ?? ''} hours={hours ?? ''} />}
      <Loaded query={found}>
        {({ count: { failed, uncertain, jobs, errors: kinds }, errors }) =>
          errors.length === 0 ? (
            <Empty title={error || taskType || search || hours ? 'No failures match' : 'No failures'}>
              A task is here from when it has used its attempts until it is retried or cancelled.
            </Empty>
          ) : (
            <>
              <Card
                title={`${count(failed + uncertain, 'task')} in ${count(jobs, 'job')}`}
                actions={!error && <FailureActions filter={filter} scope="all" />}
              >
                <Table label="Errors" rows={errors} keyOf={({ id }) => id} columns={columnsFor(filter, link)} />
                {kinds > errors.length && (
                  <p class="muted">
                    These are the {errors.length} commonest of {formatNumber(kinds)} errors. Search for the others.
                  </p>
                )}
              </Card>
              {(error || search) && <FailedTasks filter={filter} />}
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function Filters({ taskType, hours }: { taskType: string; hours: string }): VNode {
  const types = useQuery<{ taskTypes: TaskType[] }>('task-types').data?.taskTypes ?? [];
  const choices = [['', 'Any task type'] as const, ...types.map(({ name }) => [name, name] as const)];
  return (
    <div class="row filters">
      <SearchField placeholder="Part of the message" />
      <SelectField
        label="Task type"
        choices={choices}
        value={taskType}
        onChange={(value) => setQuery({ taskType: value })}
      />
      <SelectField label="Failed in" choices={PERIODS} value={hours} onChange={(value) => setQuery({ hours: value })} />
    </div>
  );
}

function columnsFor(filter: Filter, link: (id: string) => string): Column<FailureGroup>[] {
  const brief = (text: string): string => (text.length > 200 ? `${text.slice(0, 200)}…` : text || 'No message');
  return [
    {
      head: 'Error',
      kind: 'main',
      cell: ({ id, message, cause, taskType }) => (
        <>
          <a class="title" href={link(id)} dir="auto">
            {brief(message)}
          </a>
          <small>
            {taskType} {cause && `· caused by ${brief(cause)}`}
          </small>
        </>
      ),
    },
    { head: 'State', cell: ({ state }) => <StateBadge state={state} /> },
    {
      head: 'Tasks',
      cell: ({ tasks, jobs }) => (
        <>
          {formatNumber(tasks)} <small>in {count(jobs, 'job')}</small>
        </>
      ),
    },
    { head: 'Last', cell: ({ lastAt }) => fromNow(lastAt) },
    {
      head: 'Actions',
      kind: 'action',
      cell: ({ id, message }) => <FailureActions filter={{ ...filter, errors: [id] }} subject={brief(message)} />,
    },
  ];
}
