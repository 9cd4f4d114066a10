import type { VNode } from 'preact';
import type { RefusedRow } from '../data/answers.js';
import { change, withQuery } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { count } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { Dialog, DialogButton } from '../parts/dialog.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Card, Page } from '../parts/layout.js';
import { type Column, Pager, Table, usePaging } from '../parts/table.js';
import { toast } from '../parts/toast.js';
import { Subscriptions } from './subscriptions.js';

const VERBS = {
  retry: { label: 'Retry', done: 'Retried', effect: 'A row that is still wrong comes back here.' },
  remove: { label: 'Remove', done: 'Removed', effect: 'A removed row makes no job, and its data is gone.' },
} as const;

const COLUMNS: Column<RefusedRow>[] = [
  {
    head: 'Reason',
    kind: 'main',
    cell: ({ reason, data }) => (
      <>
        {reason}
        {data !== null && (
          <details>
            <summary>Data</summary>
            <pre>{data}</pre>
          </details>
        )}
      </>
    ),
  },
  { head: 'Row', cell: ({ id }) => id },
  { head: 'For', cell: ({ taskType, topic }) => taskType ?? (topic === null ? 'Nothing' : `The topic ${topic}`) },
  { head: 'Refused', cell: ({ refusedAt }) => formatTime(refusedAt) },
  { head: 'Actions', kind: 'action', cell: ({ id }) => <Actions id={id} /> },
];

export function InboxPage(): VNode {
  const paging = usePaging();
  const path = withQuery('inbox', { before: paging.cursor });
  const page = useQuery<{ rows: RefusedRow[]; next: number | null }>(path, SLOW);
  return (
    <Page title="Inbox and topics" lead="Rows written with plain SQL that made no job, and who gets what is published.">
      <Card title="Refused rows" actions={page.data?.rows.length ? <Actions /> : undefined}>
        <Loaded query={page}>
          {({ rows, next }) => (
            <>
              {rows.length > 0 ? (
                <Table label="Refused rows" rows={rows} keyOf={({ id }) => id} columns={COLUMNS} />
              ) : (
                <Empty title="No refused rows">A row of offpeak_inbox that cannot become a job is kept here.</Empty>
              )}
              <Pager paging={paging} next={next} />
            </>
          )}
        </Loaded>
      </Card>
      <Subscriptions />
    </Page>
  );
}

/** For one row, or without `id` for all. */
function Actions({ id }: { id?: number }): VNode | null {
  if (!mayChange()) return null;
  const subject = id === undefined ? 'all refused rows' : `row ${id}`;
  return (
    <div class="actions">
      {Object.entries(VERBS).map(([verb, { label, done, effect }]) => {
        const run = async (): Promise<void> => {
          const ids = id === undefined ? 'all' : [id];
          const { rows } = await change<{ rows: number }>('POST', `inbox/${verb}`, { ids });
          toast(`${done} ${count(rows, 'row')}.`);
        };
        return (
          <DialogButton
            key={verb}
            class="small"
            label={id === undefined ? `${label} all` : label}
            fullLabel={`${label} ${subject}`}
          >
            {(close) => (
              <Dialog title={`${label} ${subject}?`} action={{ label, run, danger: verb === 'remove' }} onClose={close}>
                <p>{effect}</p>
              </Dialog>
            )}
          </DialogButton>
        );
      })}
    </div>
  );
}
