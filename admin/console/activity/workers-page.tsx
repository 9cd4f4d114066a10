import type { VNode } from 'preact';
import type { Status } from '../data/answers.js';
import { LIVE, useQuery } from '../data/use-query.js';
import { formatTime, fromNow } from '../format/time.js';
import { Badge, Empty, Loaded } from '../parts/feedback.js';
import { Card, Facts, Page } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';

const WORKER_COLUMNS: Column<Status['workers'][number]>[] = [
  {
    head: 'Worker',
    kind: 'main',
    cell: ({ name, taskTypes, tags }) => (
      <>
        <span class="title">{name}</span> <small>{taskTypes.join(', ')}</small>
        {tags.length > 0 && <small>Tags: {tags.join(', ')}</small>}
      </>
    ),
  },
  { head: 'State', cell: ({ alive }) => <Badge tone={alive ? 'good' : 'warn'}>{alive ? 'Live' : 'Silent'}</Badge> },
  { head: 'Run by', cell: ({ kind }) => ({ cron: 'cron', work: 'offpeak work', remote: 'the HTTP API' })[kind] },
  { head: 'Last seen', cell: ({ seenAt }) => fromNow(seenAt) },
  { head: 'Since', cell: ({ startedAt }) => formatTime(startedAt) },
];

const RECURRING_COLUMNS: Column<Status['recurring'][number]>[] = [
  { head: 'Name', kind: 'main', cell: ({ name }) => <span class="title">{name}</span> },
  { head: 'Schedule', cell: ({ cron }) => <code>{cron}</code> },
  { head: 'Last', cell: ({ lastFiredAt }) => (lastFiredAt ? formatTime(lastFiredAt) : 'Never') },
  { head: 'Next', cell: ({ nextAt }) => formatTime(nextAt) },
];

export function WorkersPage(): VNode {
  const status = useQuery<Status>('status', LIVE);
  const lastRun = (time: string | null): string => (time ? fromNow(time) : 'Never');
  return (
    <Page title="Workers" lead="The processes that run cycles. The console itself runs none.">
      <Loaded query={status}>
        {({ workers, schedules, recurring }) => (
          <>
            <Card title="Seen in the last day">
              {workers.length > 0 ? (
                <Table
                  label="Workers"
                  rows={workers}
                  keyOf={({ name, taskTypes, tags }) => [name, taskTypes, tags].join()}
                  columns={WORKER_COLUMNS}
                />
              ) : (
                <Empty title="No worker has reported">
                  Run <code>offpeak work</code>, or install the lines that <code>offpeak crontab</code> prints.
                </Empty>
              )}
            </Card>
            <Card title="When each schedule last ran">
              <Facts
                facts={{
                  'Each minute': lastRun(schedules.minutely),
                  Hourly: lastRun(schedules.hourly),
                  Daily: lastRun(schedules.daily),
                  Weekly: lastRun(schedules.weekly),
                }}
              />
            </Card>
            {recurring.length > 0 && (
              <Card title="Recurring jobs">
                <Table label="Recurring jobs" rows={recurring} keyOf={({ name }) => name} columns={RECURRING_COLUMNS} />
              </Card>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
