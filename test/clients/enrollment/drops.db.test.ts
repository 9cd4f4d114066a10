import { expect } from 'vitest';
import { SqlRegistrar } from '../../../clients/enrollment/registrar/sql-registrar.js';
import { csv, test, times } from './school.js';

const files = { students: csv('student', ...'abc'), sections: csv('section,offering,capacity', 'X1,X,1', 'X2,X,1') };
const HEADER = 'student,section,action';
const MOVES = csv(HEADER, 'b,X1,Add', 'a,X1,Drop', 'a,X2,Add', 'b,X1,Add', 'c,X1,Add', 'c,X1,Drop', 'b,X1,Waitlisted');
const COUNTS = { lines: 7, enrolled: 2, unchanged: 0, dropped: 1, skipped: 2, failed: 2 };

/** The built-in registrar's methods on an object of a school's own. */
function ownRegistrar(changes) {
  const real = new SqlRegistrar();
  const names = Object.getOwnPropertyNames(SqlRegistrar.prototype).filter((name) => name !== 'constructor');
  return { ...Object.fromEntries(names.map((name) => [name, real[name].bind(real)])), ...changes(real) };
}

async function withSeatTaken(openSchool, options) {
  const school = await openSchool({ files });
  await school.enrollment.importNow(csv(HEADER, 'a,X1,Add'));
  return options ? openSchool({ files: {}, ...options }) : school;
}

test('a drop is skipped unless drops are asked for, and then a drop and an add move a student', async ({
  openSchool,
}) => {
  const { enrollment, enrolled } = await withSeatTaken(openSchool);
  expect((await enrollment.importNow(MOVES)).counts).toEqual({
    lines: 7,
    enrolled: 0,
    unchanged: 0,
    skipped: 3,
    failed: 4,
  });
  const preview = await enrollment.preview(MOVES, { drops: true });
  expect(await enrolled()).toEqual(['a X1']);
  expect(await enrollment.importNow(MOVES, { drops: true })).toMatchObject({
    counts: COUNTS,
    problems: preview.problems,
  });
  expect(preview.counts).toEqual(COUNTS);
  expect(await enrolled()).toEqual(['a X2', 'b X1']);
  expect((await enrollment.importNow(MOVES, { drops: true })).counts).toMatchObject({ enrolled: 0, dropped: 0 });
});

test('workers that run side by side keep to the order of a stored file, over its blocks', async ({ openSchool }) => {
  const one = await withSeatTaken(openSchool, { concurrency: 4 });
  const other = await openSchool({ files: {}, concurrency: 4 });
  const turns = times(15, (n) => [
    `${'abc'[n % 3]},X1,Drop,${'x'.repeat(1500)}`,
    `${'abc'[(n + 1) % 3]},X1,Add,`,
  ]).flat();
  await one.queue('enrollment-file').setProfile([{ blockSize: 7 }]);
  const job = await one.enrollment.import(csv(`${HEADER},note`, turns, 'b,X1,Add,'), { drops: true });
  expect(job.stored).toBe(true);
  await Promise.all([one.drain(), other.drain()]);
  await one.drain();
  expect((await one.enrollment.summary(job.id)).counts).toMatchObject({
    lines: 31,
    enrolled: 15,
    dropped: 15,
    failed: 1,
  });
  expect(await one.enrolled()).toEqual(['a X1']);
});

test('no line overtakes a drop that is tried again, and the drop frees one seat', async ({ openSchool, clock }) => {
  let faults = 1;
  const registrar = ownRegistrar((real) => ({
    async unenroll(...args) {
      await real.unenroll(...args);
      if (faults-- > 0) throw new Error('The student system is busy.');
    },
  }));
  const { enrollment, drain, enrolled } = await withSeatTaken(openSchool, { registrar });
  const job = await enrollment.import(MOVES, { drops: true });
  await drain();
  expect(await enrolled()).toEqual(['a X1']);
  expect((await enrollment.summary(job.id)).counts.failed).toBe(1);
  clock.advance({ minutes: 1 });
  await drain();
  expect((await enrollment.summary(job.id)).counts).toEqual(COUNTS);
  expect(await enrolled()).toEqual(['a X2', 'b X1']);
});

test('a registrar that cannot unenroll refuses drops, and imports as before', async ({ openSchool }) => {
  const { enrollment, enrolled } = await withSeatTaken(openSchool, {
    registrar: ownRegistrar(() => ({ unenroll: undefined })),
  });
  await expect(enrollment.import(MOVES, { drops: true })).rejects.toThrow('has no "unenroll"');
  await enrollment.importNow(csv(HEADER, 'a,X1,Drop', 'b,X2,Add'));
  expect(await enrolled()).toEqual(['a X1', 'b X2']);
});
