import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Group, TaskTypeStatus } from '../data/answers.js';
import { change, taskTypePath, withQuery } from '../data/api.js';
import { mayChange } from '../data/rights.js';
import { LIVE, useQuery } from '../data/use-query.js';
import { formatNumber } from '../format/amounts.js';
import { formatTime } from '../format/time.js';
import { DialogButton } from '../parts/dialog.js';
import { Badge, Loaded, type Tone } from '../parts/feedback.js';
import { Choice } from '../parts/fields.js';
import { PauseButton, PauseDialog } from '../parts/pause-button.js';
import { Pager, Table, type Column } from '../parts/table.js';
import { toastOutcome } from '../parts/toast.js';
import { Meters, usesOf } from './meters.js';

const PAGE = 5;
const STATES: Record<NonNullable<Group['cause']>, [string, Tone]> = {
  paused: ['Paused', 'warn'],
  outage: ['Outage', 'bad'],
  'group-limit': ['At its limit', 'info'],
};

function columnsOf(path: string): Column<Group>[] {
  const tryAgain = (group: string): void =>
    toastOutcome(change('POST', `${path}/resume`, { group }), 'The next cycle will try.');
  return [
    {
      head: 'Group',
      kind: 'main',
      cell: ({ name, cause, reason }) => (
        <>
          <span class="title">{name}</span> {cause && <Badge tone={STATES[cause][1]}>{STATES[cause][0]}</Badge>}
          {cause === 'outage' && <small>{reason}</small>}
        </>
      ),
    },
    { head: 'Next start', cell: ({ until }) => until && formatTime(until) },
    {
      head: 'Use',
      cell: ({ windows, running }) => {
        const uses = [...usesOf(windows), ...(running.limit === null ? [] : [{ label: 'Running now', ...running }])];
        return uses.length > 0 ? <Meters uses={uses} /> : <span class="muted">No limit</span>;
      },
    },
    {
      head: 'Actions',
      kind: 'action',
      cell: ({ name, cause }) =>
        mayChange() && (
          <div class="actions end">
            {cause === 'outage' && (
              <button class="small" aria-label={`Try again now: ${name}`} onClick={() => tryAgain(name)}>
                Try again now
              </button>
            )}
            <PauseButton class="small" path={path} group={name} subject={name} paused={cause === 'paused'} />
          </div>
        ),
    },
  ];
}

export function GroupList({ type }: { type: TaskTypeStatus }): VNode {
  const path = taskTypePath(type.name);
  const held = type.groups.paused + type.groups.inOutage + type.groups.atLimit;
  const [show, setShow] = useState(held > 0 ? 'held' : 'all');
  const [cursors, go] = useState<string[]>([]);
  const cursor = cursors.at(-1);
  const query = useQuery<{ groups: Group[]; next: string | null }>(
    withQuery(`${path}/groups`, { all: String(show === 'all'), after: cursor, limit: PAGE }),
    LIVE,
  );
  const choices = [
    ['held', `Held (${formatNumber(held)})`],
    ['all', 'In use'],
  ] as const;
  const choose = (choice: string): void => {
    setShow(choice);
    go([]);
  };
  return (
    <div class="stack groups">
      <div class="card-head">
        <h3>Groups</h3>
        <div class="actions">
          <Choice label={`Groups of ${type.name}`} choices={choices} value={show} onChange={choose} />
          <DialogButton label="Pause a group…" class="small">
            {(close) => <PauseDialog path={path} subject={`a group of ${type.name}`} asksForGroup onClose={close} />}
          </DialogButton>
        </div>
      </div>
      <Loaded query={query}>
        {({ groups, next }) => (
          <>
            {groups.length > 0 && (
              <Table
                label={`Groups of ${type.name}`}
                rows={groups}
                keyOf={({ name }) => name}
                columns={columnsOf(path)}
              />
            )}
            <Pager paging={{ cursor, cursors, go }} next={next} />
          </>
        )}
      </Loaded>
    </div>
  );
}
