import type { VNode } from 'preact';
import type { Status } from '../data/answers.js';
import { LIVE, useQuery } from '../data/use-query.js';
import { count, formatNumber } from '../format/amounts.js';
import { Badge, Empty, Loaded, Notice } from '../parts/feedback.js';
import { Page, Tile } from '../parts/layout.js';
import { QuotaList } from './quota-list.js';
import { TaskTypeRows } from './task-type-rows.js';

export function OverviewPage(): VNode {
  const status = useQuery<Status>('status', LIVE);
  const live = status.data && <Badge tone={status.error ? 'bad' : 'good'}>{status.error ? 'Offline' : 'Live'}</Badge>;
  return (
    <Page
      title="Overview"
      lead="What each task type is doing, and why. Those that need attention come first."
      actions={live}
    >
      <Loaded query={status}>{(data) => <Overview status={data} />}</Loaded>
    </Page>
  );
}

function Overview({ status }: { status: Status }): VNode {
  const { taskTypes, jobs, workers } = status;
  const waiting = taskTypes.reduce((sum, { backlog }) => sum + backlog.total, 0);
  const alive = workers.filter((worker) => worker.alive).length;
  const unfinished = jobs.pending + jobs.running + jobs.paused;
  return (
    <>
      <div class="tiles">
        <Tile label="Tasks waiting" value={formatNumber(waiting)} />
        <Tile label="Unfinished jobs" value={formatNumber(unfinished)} href="#/jobs?show=unfinished" />
        <Tile label="Late jobs" value={formatNumber(jobs.late)} bad={jobs.late > 0} href="#/jobs?show=late" />
        <Tile label="Live workers" value={formatNumber(alive)} bad={alive === 0} href="#/workers" />
      </div>
      {alive === 0 && (
        <Notice tone="warn">
          No worker is running, so no task starts. Run <code>offpeak work</code>, or install the lines that{' '}
          <code>offpeak crontab</code> prints.
        </Notice>
      )}
      {jobs.halted > 0 && (
        <Notice tone="bad">
          Failures have paused <a href="#/jobs?show=paused">{count(jobs.halted, 'job')}</a>. Such a job waits until
          someone resumes or cancels it.
        </Notice>
      )}
      {taskTypes.length === 0 && (
        <Empty title="No task types yet">
          One appears here when a process passes a queue to <code>connect</code>.
        </Empty>
      )}
      {status.quotas.length > 0 && <QuotaList quotas={status.quotas} />}
      <TaskTypeRows status={status} />
    </>
  );
}
