import type { VNode } from 'preact';
import type { Subscription } from '../data/answers.js';
import { change } from '../data/api.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { Dialog, DialogButton } from '../parts/dialog.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Card } from '../parts/layout.js';
import { type Column, Table } from '../parts/table.js';

const STATES = { active: 'Active', 'no-worker': 'No live worker has its code', 'left-code': 'Has left the code' };

const COLUMNS: Column<Subscription>[] = [
  { head: 'Topic', kind: 'main', cell: ({ topic }) => topic },
  { head: 'Task type', cell: ({ taskType }) => taskType },
  { head: 'State', cell: ({ state }) => STATES[state] },
  { head: 'Actions', kind: 'action', cell: (row) => <Remove {...row} /> },
];

export function Subscriptions(): VNode {
  const found = useQuery<{ subscriptions: Subscription[] }>('subscriptions', SLOW);
  return (
    <Card title="Subscriptions">
      <Loaded query={found}>
        {({ subscriptions: rows }) =>
          rows.length > 0 ? (
            <Table
              label="Subscriptions"
              rows={rows}
              keyOf={(row) => `${row.topic}/${row.taskType}`}
              columns={COLUMNS}
            />
          ) : (
            <Empty title="No subscriptions">A queue subscribes to a topic in its code.</Empty>
          )
        }
      </Loaded>
    </Card>
  );
}

function Remove({ topic, taskType, state }: Subscription): VNode {
  const run = (): Promise<unknown> => change('POST', 'subscriptions/remove', { topic, taskType });
  return (
    <DialogButton label="Remove" fullLabel={`Remove ${taskType} from ${topic}`} class="small">
      {(close) => (
        <Dialog title="Remove this subscription?" action={{ label: 'Remove', run, danger: true }} onClose={close}>
          <p>
            {taskType} gets no more jobs for {topic}, and keeps those it has.{' '}
            {state !== 'left-code' && 'The subscription comes back when a process connects whose code still has it.'}
          </p>
        </Dialog>
      )}
    </DialogButton>
  );
}
