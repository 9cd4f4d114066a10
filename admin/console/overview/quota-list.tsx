import type { VNode } from 'preact';
import type { QuotaStatus } from '../data/answers.js';
import { quotaLink } from '../data/location.js';
import { Badge } from '../parts/feedback.js';
import { Card } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';
import { Meters, usesOf } from './meters.js';

const COLUMNS: Column<QuotaStatus>[] = [
  {
    head: 'Quota',
    kind: 'main',
    cell: ({ name, summary, waiting, windows, spentBy, activeEntry }) => (
      <>
        <a class="title" href={quotaLink(name)}>
          {name}
        </a>{' '}
        {waiting.length > 0 && <Badge tone={activeEntry ? 'info' : 'warn'}>Holds {waiting.join(', ')}</Badge>}
        {spentBy.length > 0 && <small>Spent by {spentBy.join(', ')}</small>}
        {windows.length === 0 && <small>{summary}</small>}
      </>
    ),
  },
  { head: 'Use', cell: ({ windows }) => windows.length > 0 && <Meters uses={usesOf(windows)} /> },
];

export function QuotaList({ quotas }: { quotas: QuotaStatus[] }): VNode {
  return (
    <Card title="Quotas">
      <Table label="Quotas" rows={quotas} keyOf={({ name }) => name} columns={COLUMNS} />
    </Card>
  );
}
