import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Task } from '../data/answers.js';
import { useQuery } from '../data/use-query.js';
import { count } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { Loaded } from '../parts/feedback.js';
import { StateBadge } from './job-parts.js';

/** Lists are read every few seconds, so they ask for no more of each task's data than this. */
export const LISTED_DATA = 1000;
const SHOWN_DATA = 20_000;

export function TaskState({ task: { state, attempts, runAt, progress } }: { task: Task }): VNode {
  return (
    <>
      <StateBadge state={state} />
      {attempts > (state === 'pending' ? 0 : 1) && <small>{count(attempts, 'attempt')}</small>}
      {progress && <small>{Math.round(progress.fraction * 100)}% done</small>}
      {runAt && <small>Next try {formatTime(runAt)}</small>}
    </>
  );
}

export function TaskResult({ task }: { task: Task }): VNode {
  const { message, stack, progress, result, resultStart } = task;
  if (progress?.message) return <>{progress.message}</>;
  if (result !== null || resultStart) {
    return (
      <details>
        <summary>{message ?? (resultStart ?? JSON.stringify(result)).slice(0, 80)}</summary>
        <pre>{resultStart ? `${resultStart}… The API has all of it.` : JSON.stringify(result, undefined, 2)}</pre>
      </details>
    );
  }
  if (!stack) return <>{message}</>;
  return (
    <details>
      <summary>{message}</summary>
      <pre>{stack}</pre>
    </details>
  );
}

export function TaskData({ task }: { task: Task }): VNode {
  const { jobId, position, dataStart, type } = task;
  const [opened, setOpened] = useState(false);
  const whole = useQuery<{ tasks: Task[] }>(
    opened && dataStart ? `jobs/${jobId}/tasks?after=${position - 1}&limit=1` : undefined,
  );
  const show = (data: unknown): VNode => {
    const json = JSON.stringify(data, undefined, 2) ?? '';
    return (
      <pre>
        {type} {json.length > SHOWN_DATA ? `${json.slice(0, SHOWN_DATA)}… The job's export has all of it.` : json}
      </pre>
    );
  };
  const gist = dataStart ? (/^\{"to":"([^"]+)"/.exec(dataStart)?.[1] ?? dataStart) : gistOf(task.data);
  return (
    <details onToggle={({ currentTarget }) => setOpened(currentTarget.open)}>
      <summary>{(gist || type).slice(0, 80)}</summary>
      {dataStart ? opened && <Loaded query={whole}>{({ tasks }) => show(tasks[0]?.data)}</Loaded> : show(task.data)}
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
