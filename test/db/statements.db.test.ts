import { DataTypes } from 'sequelize';
import { expect } from 'vitest';
import { test } from '../support/fixtures.js';
import { recordingQueue } from '../support/recording-queue.js';

const scores = { name: 'scores', columns: { a: 'string', b: 'integer', score: 'integer' }, primaryKey: ['a', 'b'] };
const withMigrations = (...migrations) => ({ queues: [recordingQueue({ migrations }).queue] });

test('an insert can update or keep the rows whose key exists', async ({ open }) => {
  const sql = (await open(withMigrations({ name: '001', tables: [scores] }))).sql();
  const insert = (rule, ...rows) =>
    sql.execute(`INSERT INTO {scores} (a, b, score) VALUES ? {on conflict ${rule}}`, [rows]);
  await insert('a, b keep', ['x', 1, 10], ['x', 2, 20]);
  await insert('a, b keep', ['x', 1, 11], ['x', 3, 30]);
  await insert('a,b update score', ['x', 2, 22], ['x', 4, 40]);
  const rows = await sql.query('SELECT score FROM {scores} ORDER BY b');
  expect(rows.map(({ score }) => score)).toEqual([10, 22, 30, 40]);
  await expect(insert('a, b', ['x', 5, 50])).rejects.toThrow('unknown placeholder: {on conflict a, b}');
});

test('a migration that fails is named, and is applied once it is mended', async ({ open }) => {
  const create = { name: '001', tables: [scores] };
  const fill = (table) => ({ name: '002', up: (sql) => sql.execute(`INSERT INTO {${table}} VALUES ('x', 1, 7)`) });
  await expect(open(withMigrations(create, fill('typo')))).rejects.toMatchObject({
    code: 'DATABASE_ERROR',
    message: expect.stringMatching(/work\/002 failed.*typo/),
  });
  const offpeak = await open(withMigrations(create, fill('scores')));
  expect(await offpeak.sql().query('SELECT score FROM {scores}')).toEqual([{ score: 7 }]);
});

test("an application's model can be truncated, and its ids start again", async ({ open }) => {
  const { sequelize } = await open();
  const Note = sequelize.define('note', { text: DataTypes.STRING });
  await Note.sync();
  await Note.bulkCreate([{ text: 'a' }, { text: 'b' }]);
  await Note.truncate({ restartIdentity: true });
  await Note.create({ text: 'c' });
  expect(await Note.findAll({ attributes: ['id', 'text'], raw: true })).toEqual([{ id: 1, text: 'c' }]);
});
