import { expect } from 'vitest';
import { HELLO, OWNER } from '../messaging/mail-fixtures.js';
import { csv, test, times } from './school.js';

const files = {
  students: csv('student,email', ...[...'abcd'].map((id) => `${id},${id}@example.edu`)),
  sections: csv('section', 'X1', 'X2'),
};
const outcomes = ({ problems }) => problems.map(({ line, outcome }) => `${line} ${outcome}`);

test('someone whom a later load leaves out is not mailed or enrolled, until a load brings them back', async ({
  openSchool,
  smtp,
}) => {
  const { enrollment, drain, enrolled } = await openSchool({ files });
  await enrollment.importNow(csv('student,section', 'a,X1'));
  const changes = ['a,student,deleted', 'b,guardian,', 'c,student,', 'c,teacher,', 'd,teacher,', 'd,student,'];
  await enrollment.load('students', csv('student,role,status', changes));
  await enrollment.load('students', files.students);
  await enrollment.mailStudents({ ...HELLO, sender: OWNER });
  await drain();
  expect(smtp.recipients.toSorted()).toEqual(['c@example.edu', 'd@example.edu', OWNER]);
  expect(await enrolled()).toEqual(['a X1']);

  const moved = await enrollment.importNow(csv('student,section,action', 'a,X1,Drop', 'a,X2,Add'), { drops: true });
  expect(moved.problems).toMatchObject([{ line: 3, reason: 'student "a" is inactive: the status is "deleted".' }]);
  await enrollment.load('students', csv('student,status', 'a,active'));
  await enrollment.importNow(csv('student,section', 'a,X2'));
  expect(await enrolled()).toEqual(['a X2']);
});

test('a section that is cancelled later takes nobody, and one of another term is left alone', async ({
  openSchool,
}) => {
  const header = 'course,section,term,status';
  const sections = csv(header, 'BIO,001,Fall,', 'BIO,002,Fall,', 'ART,001,Fall,', 'LAW,001,Spring,');
  const { enrollment, enrolled } = await openSchool({ files: { ...files, sections } });
  await enrollment.load('sections', csv(header, 'BIO,001,Fall,Cancelled', 'LAW,001,Spring,'), { term: 'Fall' });
  const roster = csv('student,course,section', 'a,BIO,001', 'b,BIO,', 'c,ART,001', 'd,LAW,001');
  expect((await enrollment.importNow(roster)).problems).toMatchObject([
    { line: 2, reason: 'section "BIO-001-Fall" is inactive: the status is "Cancelled".' },
  ]);
  expect(await enrolled()).toEqual(['b BIO-002-Fall', 'c ART-001-Fall', 'd LAW-001-Spring']);
});

test.for(['endDate', 'Exit Date', 'DateLeft'])('%s counts once it has passed', async (header, { openSchool }) => {
  const { enrollment, enrolled } = await openSchool({ files });
  const dates = ['a,X1,2027-01-03', 'b,X1,2027-01-04', 'c,X1,', 'd,X1,03/04/2026', 'd,X2,02/01/2027', 'c,X2,soon'];
  const roster = csv(`student,section,${header}`, dates);
  const result = await enrollment.importNow(roster);
  expect(result.columns.end_date).toBe(header);
  expect(outcomes(result)).toEqual(['2 skipped', '5 skipped', '6 failed', '7 failed']);
  expect(await enrolled()).toEqual(['b X1', 'c X1']);
  expect((await enrollment.preview(roster, { ignore: [header] })).counts).toMatchObject({ skipped: 0 });
});

test.for([0, 1000])('a queued end date drops, beside %i other lines', async (others, { openSchool }) => {
  const { enrollment, enrolled, drain } = await openSchool({ files });
  await enrollment.importNow(csv('student,section', 'a,X1', 'b,X1'));
  const teachers = times(others, (n) => `teacher-${n},X1,teacher,`);
  const roster = csv('student,section,role,End Date', 'a,X1,student,2026-12-01', 'b,X1,student,2027-06-01', teachers);
  expect(await enrollment.import(roster, { drops: true })).toMatchObject({ stored: others > 0 });
  await drain();
  expect(await enrolled()).toEqual(['b X1']);
});

test('students who have left or died are not loaded', async ({ openSchool }) => {
  const { enrollment } = await openSchool({ files: {} });
  const students = csv('student,Leaving Date,Deceased', 'a,02/01/2027,N', 'b,,Y', 'c,01/02/2027,N');
  expect(await enrollment.load('students', students, { dateOrder: 'dmy' })).toMatchObject({ loaded: 1, skipped: 2 });
});

test('other spellings of a role, a status, a capacity and a total are not passed over', async ({ openSchool }) => {
  const { enrollment } = await openSchool({ files });
  const roster = csv('student,section,Type', 'a,X1,TeacherEnrollment', 'b,X1,StudentEnrollment', 'Total: 2 students,,');
  expect(outcomes(await enrollment.importNow(roster))).toEqual(['2 failed', '4 skipped']);
  await expect(enrollment.importNow(csv('student,section,Estado', 'a,X1,Baja'))).rejects.toThrow('status="Estado"');
  await expect(enrollment.load('sections', csv('section,Cupo', 'X1,1'))).rejects.toThrow('capacity="Cupo"');
});
