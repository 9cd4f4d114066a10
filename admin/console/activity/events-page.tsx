import type { VNode } from 'preact';
import type { LoggedEvent, TaskType } from '../data/answers.js';
import { withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { LIVE, SLOW, useQuery } from '../data/use-query.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { SelectField } from '../parts/fields.js';
import { Page } from '../parts/layout.js';
import { Pager, usePaging } from '../parts/table.js';
import { EventTable } from './event-table.js';

const COMMON_TYPES = ['cycle.ended', 'job.ended', 'outage.started', 'profile.changed', 'claim.recovered'];

export function EventsPage(): VNode {
  const { type = '', taskType = '', jobId } = useLocation().query;
  const filter = withQuery('', { type, taskType, jobId });
  const paging = usePaging();
  const path = withQuery('events', { type, taskType, jobId, before: paging.cursor, limit: 50 });
  const page = useQuery<{ events: LoggedEvent[]; next: number | null }>(path, filter ? SLOW : LIVE);
  const taskTypes = useQuery<{ taskTypes: TaskType[] }>('task-types').data?.taskTypes ?? [];
  const choices = (any: string, names: string[]): [string, string][] =>
    [...new Set(['', ...names])].sort().map((name) => [name, name || any]);
  const seen = page.data?.events.map((event) => event.type) ?? [];
  return (
    <Page
      title="Event log"
      lead={jobId ? `What happened to job ${jobId}.` : 'Cycles, outages, failures and who changed what, on every host.'}
    >
      <div class="card">
        <div class="row filters">
          <SelectField
            label="Event"
            choices={choices('Any event', [...COMMON_TYPES, ...seen, type])}
            value={type}
            onChange={(value) => setQuery({ type: value })}
          />
          <SelectField
            label="Task type"
            choices={choices(
              'Any task type',
              taskTypes.map(({ name }) => name),
            )}
            value={taskType}
            onChange={(value) => setQuery({ taskType: value })}
          />
        </div>
        <Loaded query={page}>
          {({ events, next }) => (
            <>
              {events.length > 0 ? (
                <EventTable events={events} />
              ) : (
                <Empty title={filter ? 'No events match' : 'Nothing has happened yet'}>
                  {filter ? <a href="#/events">Show all events</a> : 'The first cycle will be the first line.'}
                </Empty>
              )}
              <Pager paging={paging} next={next} />
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}
