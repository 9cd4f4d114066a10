import type { VNode } from 'preact';
import type { Forecast, Job, JobType, Session } from '../data/answers.js';
import { withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { LIVE, SLOW, useQuery } from '../data/use-query.js';
import { formatTime } from '../format/time.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { SelectField } from '../parts/fields.js';
import { Page } from '../parts/layout.js';
import { SearchField } from '../parts/search-field.js';
import { Pager, Table, usePaging } from '../parts/table.js';
import { Finish, Progress, StateBadge } from './job-parts.js';

const SHOWN = [
  ['', 'Any state'],
  ['unfinished', 'Unfinished'],
  ['late', 'Unfinished and late'],
  ['paused', 'Paused'],
  ['succeeded', 'Succeeded'],
  ['failed', 'Failed'],
  ['cancelled', 'Cancelled'],
] as const;

const UNFINISHED = { states: 'pending,running,paused' };
const FILTERS: Record<string, Record<string, string>> = {
  unfinished: UNFINISHED,
  late: { ...UNFINISHED, late: 'true' },
};

let lastAddress = '#/jobs';

/** The list as it was last seen, with its filters and page. */
export function jobsLink(): string {
  return lastAddress;
}

export function JobsPage({ session }: { session: Session }): VNode {
  const { section, item, query } = useLocation();
  const { show = '', type = '', search = '' } = query;
  const filter = { ...(FILTERS[show] ?? { states: show }), type, search };
  const paging = usePaging();
  if (section === 'jobs' && !item) lastAddress = location.hash;
  const path = withQuery('jobs', { ...filter, before: paging.cursor, limit: 25 });
  // A search reads every title, which is too much to do every few seconds.
  const page = useQuery<{ jobs: Job[]; next: number | null }>(path, search ? SLOW : LIVE);
  const types = useQuery<{ jobTypes: JobType[] }>('job-types').data?.jobTypes ?? [];
  const typeChoices = [['', 'Any type'] as const, ...types.map(({ name }) => [name, name] as const)];
  const empty =
    show || type || search || paging.cursor ? (
      <Empty title="No jobs match">
        Change the search, or <a href="#/jobs">show all jobs</a>.
      </Empty>
    ) : (
      <Empty title="No jobs yet">
        Jobs appear here when your application enqueues them.{' '}
        {session.mailings && <a href="#/mailing">Write a mailing</a>}
      </Empty>
    );
  return (
    <Page title="Jobs" lead="Progress, and when each is forecast to finish.">
      <div class="card">
        <div class="row filters">
          <SearchField placeholder="Title or id" />
          <SelectField label="State" choices={SHOWN} value={show} onChange={(value) => setQuery({ show: value })} />
          <SelectField
            label="Type"
            choices={typeChoices}
            value={type}
            onChange={(value) => setQuery({ type: value })}
          />
        </div>
        <Loaded query={page}>
          {({ jobs, next }) => (
            <>
              {jobs.length > 0 ? <JobTable jobs={jobs} /> : empty}
              <Pager paging={paging} next={next} />
            </>
          )}
        </Loaded>
      </div>
    </Page>
  );
}

function JobTable({ jobs }: { jobs: Job[] }): VNode {
  const jobIds = jobs.flatMap(({ id, endedAt }) => (endedAt ? [] : id)).join();
  const { data, error } = useQuery<{ forecasts: Forecast[] }>(jobIds ? `forecasts?jobIds=${jobIds}` : undefined, SLOW);
  const finish = (job: Job): VNode => {
    if (job.endedAt)
      return <Finish finishesAt={job.endedAt} late={job.late} deadline={job.late ? job.deadline : null} />;
    const forecast = data?.forecasts.find(({ jobId }) => jobId === job.id);
    return forecast ? <Finish {...forecast} /> : <span class="muted">{error ? 'No forecast' : 'Forecasting…'}</span>;
  };
  const title = (job: Job): VNode => (
    <>
      <a href={`#/jobs/${job.id}`} class="title" dir="auto">
        {job.title || `Job ${job.id}`}
      </a>
      <small>
        #{job.id} · {job.type} · {formatTime(job.createdAt)}
      </small>
    </>
  );
  return (
    <Table
      label="Jobs"
      rows={jobs}
      keyOf={({ id }) => id}
      columns={[
        { head: 'Job', kind: 'main', cell: title },
        { head: 'State', cell: ({ state }) => <StateBadge state={state} /> },
        { head: 'Progress', cell: ({ counts }) => <Progress counts={counts} /> },
        { head: 'Finish', cell: finish },
      ]}
    />
  );
}
