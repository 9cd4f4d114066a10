import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FoundMail, Suppression } from '../data/answers.js';
import { withQuery } from '../data/api.js';
import { setQuery, useLocation } from '../data/location.js';
import { useQuery } from '../data/use-query.js';
import { formatTime } from '../format/time.js';
import { StateBadge } from '../jobs/job-parts.js';
import { DialogButton } from '../parts/dialog.js';
import { Badge, Empty, Loaded, Notice, type Tone } from '../parts/feedback.js';
import { TextField } from '../parts/fields.js';
import { Page } from '../parts/layout.js';
import { type Column, Pager, Table, usePaging } from '../parts/table.js';
import { MailDialog } from './mail-dialog.js';

const BOUNCES: Record<FoundMail['bounces'][number]['kind'], [label: string, tone: Tone]> = {
  complaint: ['Complaint', 'warn'],
  hard: ['Hard bounce', 'bad'],
  soft: ['Soft bounce', 'warn'],
};

const COLUMNS: Column<FoundMail>[] = [
  {
    head: 'Subject',
    kind: 'wrap',
    cell: ({ subject, jobId, createdAt }) => (
      <>
        <a href={`#/jobs/${jobId}`} dir="auto">
          {subject}
        </a>
        <small>
          Job {jobId}, enqueued {formatTime(createdAt)}
        </small>
      </>
    ),
  },
  { head: 'State', cell: (mail) => <MailState mail={mail} /> },
  {
    head: 'Reply',
    kind: 'wrap',
    cell: ({ reply, bounces }) => (
      <div>
        {reply}
        {bounces.map(({ kind, reason, readAt }) => (
          <p key={kind + reason}>
            <strong>{BOUNCES[kind][0]}</strong>, {formatTime(readAt)}: {reason}
          </p>
        ))}
      </div>
    ),
  },
  { head: 'Ended', cell: ({ endedAt }) => endedAt && formatTime(endedAt) },
  {
    head: 'Actions',
    kind: 'action',
    cell: (mail) => (
      <DialogButton onlyReads label="Read" fullLabel={`Read ${mail.subject}`} class="small">
        {(close) => <MailDialog mail={mail} onClose={close} />}
      </DialogButton>
    ),
  },
];

export function FindMailPage(): VNode {
  const { address = '' } = useLocation().query;
  const [typed, setTyped] = useState(address);
  const [searches, setSearches] = useState(0);
  useEffect(() => setTyped(address), [address]);
  const submit = (event: Event): void => {
    event.preventDefault();
    if (typed.trim() === address) setSearches(searches + 1);
    else setQuery({ address: typed.trim() });
  };
  return (
    <Page title="Find a mail" lead="What was sent to one person, in any job, and what became of it.">
      <div class="card">
        <form class="row filters" role="search" onSubmit={submit}>
          <TextField label="Whole address" type="search" value={typed} onChange={setTyped} />
          <button class="primary">Find</button>
        </form>
        {address && <Mails key={`${address} ${searches}`} address={address} />}
      </div>
    </Page>
  );
}

/** It does not poll, since a search may read the newest mailings whole. */
function Mails({ address }: { address: string }): VNode {
  const paging = usePaging();
  const path = withQuery('mails', { address, before: paging.cursor, limit: 25 });
  const page = useQuery<{ mails: FoundMail[]; next: number | null }>(path);
  const stops = useQuery<{ suppressions: Suppression[] }>(page.data && withQuery('suppressions', { address }));
  return (
    <Loaded query={page}>
      {({ mails, next }) => (
        <>
          {stops.data?.suppressions.map(({ id, list, reason, createdAt }) => (
            <Notice key={id} tone="warn">
              <a href={withQuery('#/suppressions', { address })}>Suppressed</a> for{' '}
              {list ? `the list ${list}` : 'all mail'} since {formatTime(createdAt)}
              {reason && `: ${reason}`}
            </Notice>
          ))}
          {mails.length > 0 ? (
            <Table label="Mails" rows={mails} keyOf={({ taskId }) => taskId} columns={COLUMNS} />
          ) : (
            <Empty title={`No ${paging.cursor ? 'more ' : ''}mail to this address`}>
              Old jobs are removed, and their mail with them.
            </Empty>
          )}
          <Pager paging={paging} next={next} />
        </>
      )}
    </Loaded>
  );
}

function MailState({ mail: { state, suppressed, bounces } }: { mail: FoundMail }): VNode {
  const worst = Object.entries(BOUNCES).find(([kind]) => bounces.some((bounce) => bounce.kind === kind))?.[1];
  if (worst) return <Badge tone={worst[1]}>{worst[0]}</Badge>;
  if (suppressed) return <Badge>Suppressed</Badge>;
  return state === 'succeeded' ? <Badge tone="good">Sent</Badge> : <StateBadge state={state} />;
}
