import { expect } from 'vitest';
import * as z from 'zod';
import { defineQueue } from '../../../core/index.js';
import { test } from '../../support/fixtures.js';

const anything = () => defineQueue({ name: 'work', schema: z.any(), run() {} });

async function piecesOf(csv) {
  const pieces = [];
  for await (const piece of csv) pieces.push(piece);
  return pieces;
}

test('sets, maps and bigints are exported with their contents', async ({ open }) => {
  const queue = anything();
  const offpeak = await open({ queues: [queue] });
  const { id } = await queue.enqueue([{ tags: new Set([1, 2]), sizes: new Map([[3, new Set([4n])]]) }]);
  const [, row] = await piecesOf(offpeak.jobs.exportTasks(id));
  expect(row.replaceAll('""', '"')).toContain('{"tags":[1,2],"sizes":[[3,["4"]]]}');
});

test.for([{}, { states: ['pending', 'failed'] }])(
  'an export with %o holds few large tasks at a time, and many small',
  async (filter, { open }) => {
    const queue = anything();
    const offpeak = await open({ queues: [queue] });
    const { id } = await queue.enqueue([...Array(9).fill('x'.repeat(400_000)), ...Array(1500).fill('y')]);
    const [, ...pieces] = await piecesOf(offpeak.jobs.exportTasks(id, filter));
    const rows = pieces.map((piece) => piece.trimEnd().split('\r\n'));
    expect(rows.map(({ length }) => length)).toEqual([3, 3, 3, 991, 509]);
    expect(rows.flat().map((row) => Number(row.split(',')[1]))).toEqual(
      Array.from({ length: 1509 }, (_, at) => at + 1),
    );
  },
);
