import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Suppression } from '../data/answers.js';
import { withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { SLOW, useQuery } from '../data/use-query.js';
import { formatTime } from '../format/time.js';
import { DialogButton } from '../parts/dialog.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { TextField } from '../parts/fields.js';
import { Icon } from '../parts/icon.js';
import { Page } from '../parts/layout.js';
import { type Column, Pager, Table, usePaging } from '../parts/table.js';
import { AddDialog, ImportDialog, RemoveDialog } from './suppression-dialogs.js';

const COLUMNS: Column<Suppression>[] = [
  {
    head: 'Address',
    kind: 'main',
    cell: ({ address, reason }) => (
      <>
        {address} {reason && <small>{reason}</small>}
      </>
    ),
  },
  { head: 'Stops', cell: ({ list }) => (list ? `The list ${list}` : 'All mail') },
  { head: 'Since', cell: ({ createdAt }) => formatTime(createdAt) },
  {
    head: 'Actions',
    kind: 'action',
    cell: (row) => (
      <DialogButton label="Remove…" fullLabel={`Remove ${row.address}, ${row.list ?? 'all mail'}`} class="small">
        {(close) => <RemoveDialog suppression={row} onClose={close} />}
      </DialogButton>
    ),
  },
];

export function SuppressionsPage(): VNode {
  const { address = '', list = '' } = useLocation().query;
  const filter = withQuery('', { address, list });
  const paging = usePaging();
  const path = withQuery('suppressions', { address, list, after: paging.cursor, limit: 50 });
  const page = useQuery<{ suppressions: Suppression[]; next: number | null }>(path, SLOW);
  const actions = (
    <>
      <a class="button" href={withQuery('api/suppressions.csv', { list })} download>
        <Icon name="download" /> Export
      </a>
      <DialogButton label="Import…">{(close) => <ImportDialog onClose={close} />}</DialogButton>
      <DialogButton label="Add…" class="primary">
        {(close) => <AddDialog onClose={close} />}
      </DialogButton>
    </>
  );
  return (
    <Page title="Suppressions" lead="These addresses get no mail, not even what is already enqueued." actions={actions}>
      <div class="card">
        <Search address={address} list={list} />
        <Loaded query={page}>
          {({ suppressions, next }) => (
            <>
              {suppressions.length > 0 ? (
                <Table label="Suppressions" rows={suppressions} keyOf={({ id }) => id} columns={COLUMNS} />
              ) : (
                <Empty title={filter ? 'No suppression matches' : 'Nobody is suppressed'}>
                  {filter ? <a href="#/suppressions">Show all</a> : 'Whoever leaves a list will be shown here.'}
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

/** It waits for Enter, since half an address is none. */
function Search(shown: { address: string; list: string }): VNode {
  const [typed, setTyped] = useState(shown);
  useEffect(() => setTyped(shown), [shown.address, shown.list]);
  const submit = (event: Event): void => {
    event.preventDefault();
    setQuery({ address: typed.address.trim(), list: typed.list.trim() });
  };
  return (
    <form class="row filters" role="search" onSubmit={submit}>
      <TextField
        label="Whole address"
        type="search"
        value={typed.address}
        onChange={(address) => setTyped({ ...typed, address })}
      />
      <TextField
        label="On the list"
        type="search"
        value={typed.list}
        onChange={(list) => setTyped({ ...typed, list })}
      />
      <button>Find</button>
    </form>
  );
}
