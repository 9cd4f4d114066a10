import type { VNode } from 'preact';
import type { ChartHour, TaskType, TaskTypeStatus } from '../data/answers.js';
import { change, taskTypePath, withQuery } from '../data/api.js';
import { profileLink } from '../data/location.js';
import { mayChange } from '../data/rights.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { count, formatDuration, formatNumber } from '../format/amounts.js';
import { formatTime, fromNow } from '../format/time.js';
import { Loaded, Notice } from '../parts/feedback.js';
import { Facts } from '../parts/layout.js';
import { PauseButton } from '../parts/pause-button.js';
import { toastOutcome } from '../parts/toast.js';
import { GroupList } from './group-list.js';
import { Meters, usesOf, type Use } from './meters.js';
import { StartsChart } from './starts-chart.js';
import { isUnused, stateOf } from './type-state.js';

export function TaskTypeDetails({ type }: { type: TaskTypeStatus }): VNode {
  const { name } = type;
  const [slowest] = type.slowTasks;
  const path = taskTypePath(name);
  const [state, tone] = stateOf(type);
  const others = type.obstacles.filter(({ reason }) => !type.summary.includes(reason));
  const summary = [type.summary, ...others.map(({ reason }) => reason)].join(' ');
  const settings = useQuery<TaskType>(path, SLOW).data;
  const profile = mayChange() ? 'Edit profile' : 'See profile';
  return (
    <>
      <div class="type-lead">
        {state === 'Idle' ? (
          <p class="muted">
            {summary}{' '}
            {isUnused(type) && `None started in the last 24 hours. Active entry: ${type.activeEntry?.name ?? 'none'}.`}
          </p>
        ) : (
          <Notice tone={tone === 'good' ? 'plain' : tone}>
            {summary} {slowest && <a href={`#/jobs/${slowest.jobId}`}>Open job {slowest.jobId}</a>}
          </Notice>
        )}
        <div class="actions">
          {type.outage && !type.paused && mayChange() && (
            <button
              class="small"
              onClick={() => toastOutcome(change('POST', `${path}/resume`), 'The next cycle will try.')}
            >
              Try again now
            </button>
          )}
          <PauseButton class="small" path={path} subject={name} paused={type.paused} />
          <a class="button small" href={profileLink(name)} aria-label={`${profile} of ${name}`}>
            {profile}
          </a>
        </div>
      </div>
      <Failures type={type} />
      {!isUnused(type) && <Pace type={type} />}
      {settings?.hasGroups && <GroupList type={type} />}
    </>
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
  const { activeEntry, entryChangesAt, backlog, lastCycle } = type;
  const chart = useQuery<{ hours: ChartHour[] }>(`${taskTypePath(type.name)}/starts`, SLOW);
  return (
    <>
      <div class="pace">
        <Meters uses={usesOfType(type)} />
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

/** The hour and the day are shown also where they have no limit. */
function usesOfType({ usage, windows }: TaskTypeStatus): Use[] {
  const always = [
    { ...usage.hour, window: '1h', seconds: 3600 },
    { ...usage.day, window: '1d', seconds: 86_400 },
  ].filter(({ window }) => windows.every((use) => use.window !== window));
  return [
    ...usesOf([...windows, ...always].sort((a, b) => a.seconds - b.seconds)),
    { label: 'Last cycle', ...usage.cycle },
    { label: 'Running now', ...usage.running },
  ];
}
