import type { VNode } from 'preact';
import type { RosterPreview } from '../data/answers.js';
import { count, formatNumber } from '../format/amounts.js';
import { Badge, Notice } from '../parts/feedback.js';
import { Tile } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';

const SHOWN_PROBLEMS = 50;

const PROBLEM_COLUMNS: Column<RosterPreview['problems'][number]>[] = [
  { head: 'Line', cell: ({ line }) => line },
  {
    head: 'Outcome',
    cell: ({ outcome }) => (outcome === 'failed' ? <Badge tone="bad">Fails</Badge> : <Badge>Skipped</Badge>),
  },
  { head: 'Reason', kind: 'main', cell: ({ reason }) => reason },
];

export function RosterReading({ preview }: { preview: RosterPreview }): VNode {
  const { ignoredColumns, samples, complete, counts, problems } = preview;
  const columns = { student: '', ...preview.columns };
  const sampleColumns: Column<(typeof samples)[number]>[] = [
    { head: 'Line', cell: ({ line }) => line },
    ...Object.keys(columns).map((name) => ({
      head: name.replace(/^./, (letter) => letter.toUpperCase()),
      cell: ({ values }: (typeof samples)[number]) => values[name],
    })),
  ];
  const unlisted = counts.failed + counts.skipped - SHOWN_PROBLEMS;
  return (
    <>
      <div class="tiles">
        <Tile label="To enroll" value={formatNumber(counts.enrolled)} />
        <Tile label="Already in" value={formatNumber(counts.unchanged)} />
        {counts.dropped !== undefined && <Tile label="To drop" value={formatNumber(counts.dropped)} />}
        <Tile label="Skipped" value={formatNumber(counts.skipped)} />
        <Tile label="Would fail" value={formatNumber(counts.failed)} bad={counts.failed > 0} />
      </div>
      {!complete && <Notice>These are the first {count(counts.lines, 'line')}. The import reads them all.</Notice>}
      <h3>The first lines, as read</h3>
      <p class="hint">
        {Object.entries(columns)
          .map(([name, header]) => `“${header}” is the ${name}`)
          .join(', ')}
        . {ignoredColumns.length > 0 && `Not used: ${ignoredColumns.join(', ')}.`}
      </p>
      <Table label="The first lines" rows={samples} keyOf={({ line }) => line} columns={sampleColumns} />
      {problems.length > 0 && (
        <>
          <h3>Lines that would not be enrolled</h3>
          <Table
            label="Problems"
            rows={problems.slice(0, SHOWN_PROBLEMS)}
            keyOf={({ line }) => line}
            columns={PROBLEM_COLUMNS}
          />
          {unlisted > 0 && <p class="hint">And {formatNumber(unlisted)} more.</p>}
        </>
      )}
    </>
  );
}
