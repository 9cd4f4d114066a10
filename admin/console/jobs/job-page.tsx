import type { VNode } from 'preact';
import { EventTable } from '../activity/event-table.js';
import type { Forecast, Job, LoggedEvent, Obstacle, Report } from '../data/answers.js';
import { LIVE, SLOW, useQuery } from '../data/use-query.js';
import { formatNumber } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { Loaded, Notice } from '../parts/feedback.js';
import { Icon } from '../parts/icon.js';
import { Card, Facts, Page } from '../parts/layout.js';
import { JobActions } from './job-actions.js';
import { Finish, Progress, StateBadge } from './job-parts.js';
import { jobsLink } from './jobs-page.js';
import { TaskList } from './task-list.js';

export function JobPage({ id }: { id: string }): VNode {
  const query = useQuery<Job>(`jobs/${encodeURIComponent(id)}`, LIVE);
  const job = query.data;
  const lead = (
    <>
      <a href={jobsLink()}>Jobs</a> / #{id} {job && <StateBadge state={job.state} />}
    </>
  );
  return (
    <Page title={job?.title || `Job ${id}`} lead={lead} actions={job && <JobActions job={job} />}>
      <Loaded query={query}>{(data) => <JobDetail job={data} />}</Loaded>
    </Page>
  );
}

function JobDetail({ job }: { job: Job }): VNode {
  const path = `jobs/${job.id}`;
  const waiting = useQuery<{ obstacles: Obstacle[] }>(job.endedAt ? undefined : `${path}/obstacles`, LIVE);
  const events = useQuery<{ events: LoggedEvent[] }>(`events?jobId=${job.id}&limit=20`, SLOW).data?.events ?? [];
  const reasons = [...new Set(waiting.data?.obstacles.map(({ reason }) => reason))];
  const time = (value: string | null): string | null => value && formatTime(value);
  return (
    <>
      {job.reason && <Notice tone="warn">{job.reason}</Notice>}
      {reasons.length > 0 && (
        <Notice tone="info">
          <strong>Why it waits:</strong> {reasons.join(' ')}
        </Notice>
      )}
      <div class="columns">
        <Card title="Progress">
          <Progress counts={job.counts} />
          {job.description && <p class="as-written">{job.description}</p>}
          <Facts
            facts={{
              Type: job.type,
              Priority: formatNumber(job.priority) + (job.urgent ? ', urgent' : ''),
              Enqueued: time(job.createdAt),
              'Not before': time(job.runAt),
              'Paused until': time(job.pausedUntil),
              Stage: job.stage > 1 && job.stage,
              Requires: job.requires.join(', '),
              User: job.userId,
              'Completion email': job.notify.join(', '),
            }}
          />
        </Card>
        {job.endedAt ? (
          <Card title="Times">
            <Times startsAt={job.startedAt} finishesAt={job.endedAt} late={job.late} deadline={job.deadline} />
          </Card>
        ) : (
          <JobForecast path={path} />
        )}
      </div>
      {/* A report can be long to make, so it is read again only when the job ends or reopens. */}
      <Reports key={job.endedAt} path={path} />
      <TaskList job={job} />
      {events.length > 0 && (
        <Card title="Events" actions={<a href={`#/events?jobId=${job.id}`}>All events of this job</a>}>
          <EventTable events={events} withSubject={false} />
        </Card>
      )}
    </>
  );
}

function Times({ startsAt, ...outlook }: Pick<Forecast, 'startsAt' | 'finishesAt' | 'late' | 'deadline'>): VNode {
  return (
    <Facts
      facts={{
        Start: startsAt ? formatTime(startsAt) : 'Never',
        Finish: <Finish {...outlook} />,
        Deadline: outlook.deadline ? formatTime(outlook.deadline) : 'None',
      }}
    />
  );
}

function JobForecast({ path }: { path: string }): VNode {
  const forecast = useQuery<Forecast>(`${path}/forecast`, SLOW);
  return (
    <Card title="Forecast">
      <Loaded query={forecast}>
        {({ reason, assumptions, ...times }) => (
          <>
            <Times {...times} />
            {reason && <Notice tone="warn">{reason}</Notice>}
            {times.late && times.finishesAt && (
              <Notice tone="warn">
                It will miss its deadline. Raise a limit in the <a href="#/profiles">profile</a>, or the job's priority.
              </Notice>
            )}
            {assumptions.length > 0 && (
              <details>
                <summary>What this assumes</summary>
                <ul class="muted">
                  {assumptions.map((sentence) => (
                    <li key={sentence}>{sentence}</li>
                  ))}
                </ul>
              </details>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Reports({ path }: { path: string }): VNode | null {
  const reports = useQuery<{ reports: Report[] }>(`${path}/reports`).data?.reports ?? [];
  if (reports.length === 0) return null;
  const links = reports
    .flatMap(({ files }) => files)
    .map((file) => (
      <a key={file} class="button small" href={`api/${path}/reports/${encodeURIComponent(file)}`} download>
        <Icon name="download" /> {file}
      </a>
    ));
  return (
    <Card title="Report" actions={links}>
      <p class="as-written">{reports.map(({ text }) => text).join('\n\n')}</p>
    </Card>
  );
}
