import fc from 'fast-check';
import { expect } from 'vitest';
import { test } from '../support/fixtures.js';
import { named, recordingQueue } from '../support/recording-queue.js';

const columns = { noteId: 'id', authorName: 'string', order: 'integer', body: 'text?', bytes: 'blob?' };
const notes = { name: '001', tables: [{ name: 'notes', columns, uniqueIndexes: { by_author: ['authorName'] } }] };
const INSERT = 'INSERT INTO {notes} (authorName, `order`, body) VALUES (?)';

test("a client's migrations and SQL mean the same on every database", async ({ open }) => {
  const change = {
    name: '002',
    async up(sql) {
      await sql.execute('ALTER TABLE {notes} ADD COLUMN body TEXT').catch(() => undefined);
      await sql.execute('CREATE INDEX {notes_by_order} ON {notes} (`order`)');
      await sql.execute('ALTER TABLE {notes} RENAME TO {drafts}');
      await sql.execute('ALTER TABLE {drafts} RENAME TO {notes}');
    },
  };
  const sql = (
    await open({ queues: [recordingQueue({ migrations: [notes, change] }).queue], tablePrefix: 'myApp_' })
  ).sql();
  expect(await sql.execute(INSERT, [['a', true, "'),( RETURNING ?"]])).toEqual({ changes: 1, insertId: 1 });
  expect(await sql.execute(INSERT, [['B', false, null]])).toEqual({ changes: 1, insertId: 2 });
  const text = "SELECT noteId, `order` > 0 AS isFirst, IFNULL(body, 'noBody') AS body FROM {notes} ORDER BY authorName";
  expect(await sql.query(text)).toEqual([
    { noteId: 2, isFirst: 0, body: 'noBody' },
    { noteId: 1, isFirst: 1, body: "'),( RETURNING ?" },
  ]);
  const bytes = Buffer.from([0, 255, 39, 92]);
  await sql.execute('UPDATE {notes} SET bytes = ? WHERE `order` = ?', [bytes, true]);
  expect(await sql.query('SELECT bytes FROM {notes} WHERE noteId = 1')).toEqual([{ bytes }]);
});

test('any text comes back as it was, and differs from any other', async ({ open }) => {
  const sql = (await open({ queues: [recordingQueue({ migrations: [notes] }).queue] })).sql();
  const unit = fc.constantFrom('\0', '\uFDD0', '\uFDD1', '\\', "'", '"', '$$', '?', '{a}', 'é', '😀', '\n', ';');
  const texts = [...new Set(fc.sample(fc.string({ unit, maxLength: 4 }), { seed: 14, numRuns: 400 }))];
  await sql.execute(INSERT.replace('(?)', '?'), [texts.map((text, order) => [text, order, text])]);
  const rows = await sql.query('SELECT body FROM {notes} WHERE authorName IN (?) ORDER BY `order`', [texts]);
  expect(rows.map(({ body }) => body)).toEqual(texts);
});

test('a transactional task may go on after a statement that failed', async ({ open }) => {
  const run = async ({ sql }) => {
    await sql.execute(INSERT, [['a', 1, null]]);
    await expect(sql.execute(INSERT, [['a', 2, null]])).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
    await sql.execute(INSERT, [['b', 3, null]]);
  };
  const { queue } = recordingQueue({ migrations: [notes], guarantee: 'transactional', run });
  const offpeak = await open({ queues: [queue] });
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).succeeded).toBe(1);
  expect(await offpeak.sql().query('SELECT `order` FROM {notes} ORDER BY 1')).toEqual([{ order: 1 }, { order: 3 }]);
});

test('a negative value after a minus sign begins no comment', async ({ open }) => {
  const text = '\n, 42 AS smuggled --';
  expect(await (await open()).sql().query('SELECT 10-? AS sum, ? AS said', [-5, text])).toEqual([
    { sum: 15, said: text },
  ]);
});
