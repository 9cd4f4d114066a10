import type { VNode } from 'preact';
import type { ChartHour, TaskTypeStatus } from '../data/answers.js';
import { change, taskTypePath, withQuery } from '../data/api.js';
import { profileLink } from '../data/location.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { count, formatDuration, formatNumber } from '../format/amounts.js';
import { formatTime, fromNow } from '../format/time.js';
import { Badge, Loaded, Notice, type Tone } from '../parts/feedback.js';
import { Facts } from '../parts/layout.js';
import { PauseButton } from '../parts/pause-button.js';
import { toastOutcome } from '../parts/toast.js';
import { StartsChart } from './starts-chart.js';

const METERS = { hour: 'Last 60 minutes', day: 'Last 24 hours', cycle: 'Last cycle', running: 'Running now' } as const;
const NEEDS_SOMEONE = ['cron-stopped', 'no-worker', 'not-ready'];

function stateOf({ paused, outage, running, slowTasks, backlog, obstacles }: TaskTypeStatus): [string, Tone] {
  if (slowTasks[0]?.stuck) return ['Stuck', 'bad'];
  if (paused) return ['Paused', 'warn'];
  if (outage) return ['Outage', 'bad'];
  if (running > 0) return ['Running', 'good'];
  if (backlog.total === 0) return ['Idle', 'plain'];
  if (obstacles.some(({ cause }) => NEEDS_SOMEONE.includes(cause))) return ['Stuck', 'warn'];
  return obstacles.length > 0 ? ['Waiting', 'info'] : ['Running', 'good'];
}

export function TaskTypeCard({ type }: { type: TaskTypeStatus }): VNode {
  const { name } = type;
  const [slowest] = type.slowTasks;
  const path = taskTypePath(name);
  const [state, tone] = stateOf(type);
  const others = type.obstacles.filter(({ reason }) => !type.summary.includes(reason));
  const summary = [type.summary, ...others.map(({ reason }) => reason)].join(' ');
  const isUnused = state === 'Idle' && type.usage.day.used === 0;
  return (
    <section class="card" aria-label={name}>
      <div class="card-head">
        <h2>
          {name} <Badge tone={tone}>{state}</Badge>
        </h2>
        <div class="actions">
          {type.outage && !type.paused && (
            <button
              class="small"
              onClick={() => toastOutcome(change('POST', `${path}/resume`), 'The next cycle will try.')}
            >
              Try again now
            </button>
          )}
          <PauseButton class="small" path={path} subject={name} paused={type.paused} />
          <a class="button small" href={profileLink(name)} aria-label={`Edit profile of ${name}`}>
            Edit profile
          </a>
        </div>
      </div>
      {state === 'Idle' ? (
        <p class="muted">
          {summary}{' '}
          {isUnused && `None started in the last 24 hours. Active entry: ${type.activeEntry?.name ?? 'none'}.`}
        </p>
      ) : (
        <Notice tone={tone === 'good' ? 'plain' : tone}>
          {summary} {slowest && <a href={`#/jobs/${slowest.jobId}`}>Open job {slowest.jobId}</a>}
        </Notice>
      )}
      <Failures type={type} />
      {!isUnused && <Pace type={type} />}
    </section>
  );
}

function Failures({ type: { name, failures } }: { type: TaskTypeStatus }): VNode | null {
  const { failed, uncertain, lastAt } = failures;
  if (!lastAt) return null;
  const errors = withQuery('#/failures', { taskType: name, hours: 168 });
  return (
    <Notice tone="warn">
      {count(failed, 'task')} failed{uncertain > 0 && ` and ${formatNumber(uncertain)} became uncertain`} in 7 days, the
      last {fromNow(lastAt)}. <a href={errors}>See the errors</a>
    </Notice>
  );
}

function Pace({ type }: { type: TaskTypeStatus }): VNode {
  const { activeEntry, entryChangesAt, backlog, lastCycle, usage } = type;
  const chart = useQuery<{ hours: ChartHour[] }>(`${taskTypePath(type.name)}/starts`, SLOW);
  return (
    <>
      <div class="pace">
        <div class="stack">
          {Object.entries(METERS).map(([window, label]) => (
            <Meter key={window} label={label} {...usage[window as keyof typeof METERS]} />
          ))}
        </div>
        <div>
          <Loaded query={chart}>{({ hours }) => <StartsChart hours={hours} />}</Loaded>
        </div>
      </div>
      <Facts
        facts={{
          'Active entry': (
            <>
              {activeEntry?.name ?? 'None: nothing runs'}
              {entryChangesAt && <small>until {formatTime(entryChangesAt)}</small>}
            </>
          ),
          Backlog: (
            <>
              {backlog.total > 0 ? `${count(backlog.total, 'task')} in ${count(backlog.jobs, 'job')}` : 'Empty'}
              {backlog.ready < backlog.total && (
                <small>
                  {formatNumber(backlog.ready)} ready, {formatNumber(backlog.delayed)} delayed,{' '}
                  {formatNumber(backlog.held)} held
                </small>
              )}
            </>
          ),
          'Longest wait': backlog.ageSeconds === null ? 'None' : formatDuration(backlog.ageSeconds),
          'Last cycle': lastCycle ? fromNow(lastCycle.endedAt) : 'Never',
        }}
      />
    </>
  );
}

function Meter({ label, used, limit }: { label: string; used: number; limit: number | null }): VNode {
  const share = limit === null || used === 0 ? 0 : Math.min(1, used / limit);
  return (
    <div class="meter">
      <span>{label}</span>
      <span>
        <strong>{formatNumber(used)}</strong> {limit === null ? '· no limit' : `of ${formatNumber(limit)}`}
      </span>
      {limit !== null && (
        <div class="bar" aria-hidden="true">
          <i class={share === 1 ? 'warn' : 'info'} style={{ width: `${share * 100}%` }} />
        </div>
      )}
    </div>
  );
}
