import { expect } from 'vitest';
import { csv, test, times } from './school.js';

test('loading again updates the columns that the file has, and keeps the others', async ({ openSchool }) => {
  const { enrollment, offpeak } = await openSchool({ files: {}, connect: { timeZone: 'Asia/Riyadh' } });
  await enrollment.load('students', csv('student,name,email,last_logon', '01,Zoë 😀,z@example.edu,2026-03-01 09:30'));
  await enrollment.load('students', csv('Student ID;E-mail', '01;new@example.edu', '02;'));
  expect(
    await enrollment.load(
      'students',
      csv(
        'student',
        '01',
        times(1200, (n) => `s${n}`),
      ),
    ),
  ).toMatchObject({ loaded: 1201 });
  expect(await offpeak.sql().query("SELECT * FROM {students} WHERE student < '1' ORDER BY student")).toMatchObject([
    { student: '01', name: 'Zoë 😀', email: 'new@example.edu', last_logon: Date.parse('2026-03-01T06:30Z') },
    { student: '02', name: null, email: null },
  ]);
});

test('bad lines are named, and the good ones are loaded', async ({ openSchool }) => {
  const { enrollment } = await openSchool({ files: {} });
  expect(
    await enrollment.load('sections', csv('section,capacity', 'A,30', 'B,thirty', 'C,-1', ',5', 'D,')),
  ).toMatchObject({
    loaded: 2,
    failed: 3,
    problems: [
      { line: 3, reason: 'capacity "thirty" is not a whole number. Leave it blank for no limit.' },
      { line: 4, reason: expect.stringContaining('not a whole number') },
      { line: 5, reason: 'the line has no section.' },
    ],
  });
  await expect(enrollment.load('teachers', csv('teacher', 'a'))).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('only the ids are needed, and loading sections again keeps and recounts their students', async ({
  openSchool,
}) => {
  const files = { students: csv('student', ...'abc'), sections: csv('section', 'A', 'B') };
  const { enrollment, enrolled, offpeak } = await openSchool({ files });
  await enrollment.importNow(csv('student,section', 'a,A', 'a,B', 'b,A'));
  await enrollment.load('sections', csv('section,capacity', 'A,2'));
  expect((await enrollment.importNow(csv('student,section', 'c,A'))).problems[0].reason).toContain('full');

  await offpeak.sql().execute("DELETE FROM {enrollments} WHERE student = 'b'");
  await enrollment.load('sections', csv('section', 'A'));
  await enrollment.importNow(csv('student,section', 'c,A'));
  expect(await enrolled()).toEqual(['a A', 'a B', 'c A']);
});

test("a school's own registrar gets the same rules, and none of the built-in tables", async ({ openSchool }) => {
  const taken = [];
  const only = () => ({ section: 'A', offering: 'X', capacity: 2, enrolled: taken.length });
  const registrar = {
    student: async (student) => ({ student }),
    students: async ({ after }) => (after ? [] : taken.map(({ student }) => ({ student }))),
    section: async () => only(),
    sections: async () => [only()],
    enrollments: async (students) => taken.filter(({ student }) => students.includes(student)),
    missingPrerequisites: async (student) => (student === 'b' ? ['INTRO'] : []),
    enroll: async (student, section, { transaction }) =>
      void taken.push({ student, section, offering: 'X', transaction }),
  };
  const { enrollment, drain, enrolled, offpeak } = await openSchool({ files: {}, registrar });
  const job = await enrollment.import(csv('student', ...'abcd'), { offering: 'X' });
  await drain();
  expect(await enrolled()).toEqual(['a A', 'c A']);
  expect(taken[0].transaction).toBeDefined();
  expect((await enrollment.summary(job.id)).counts).toMatchObject({ enrolled: 2, failed: 2 });
  await expect(offpeak.sql().query('SELECT * FROM {students}')).rejects.toThrow(/no such table|does(n't| not) exist/);
  await expect(enrollment.load('students', csv('student', 'a'))).rejects.toMatchObject({ code: 'WRONG_STATE' });
});
