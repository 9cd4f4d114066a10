// The headers are those of real exports. The people and courses are made up.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { OWNER } from '../messaging/mail-fixtures.js';
import { makeWorkbook } from '../spreadsheet/make-workbook.js';
import { csv, test, times } from './school.js';

const stored = async (offpeak, columns, table) =>
  (await offpeak.sql().query(`SELECT ${columns} FROM {${table}} ORDER BY 1`)).map((row) =>
    Object.values(row).join('|'),
  );
const outcomes = ({ problems }) => problems.map(({ line, outcome }) => `${line} ${outcome}`);
const simple = { students: csv('student', ...'abcdef'), sections: csv('section', 'X1', 'X2') };

const SDS_STUDENTS = csv(
  'SIS ID,School SIS ID,First Name,Last Name,Username,Student Number,Status',
  ...['71,1,Ana,Example,ana,72,Active', '72,1,Bo,Sample,bo,73,Active'],
);

test('School Data Sync is keyed by SIS ID in every file', async ({ openSchool }) => {
  const sections = csv(
    'SIS ID,School SIS ID,Section Name,Section Number,Term SIS ID,Term Name,Course SIS ID,Course Number,Course Subject,Status',
    ...['51,1,Algebra,52,9,Fall,m1,101,Math,Active', '52,1,Cells,51,9,Fall,b1,101,Biology,Active'],
  );
  const { enrollment, offpeak, enrolled } = await openSchool({ files: { students: SDS_STUDENTS, sections } });
  await enrollment.importNow(csv('Section SIS ID,SIS ID', '51,72', '52,72'));
  expect(await enrolled()).toEqual(['72 51', '72 52']);
  expect(await stored(offpeak, 'student, name', 'students')).toEqual(['71|Ana Example', '72|Bo Sample']);
  await expect(enrollment.load('students', csv('SIS ID,School SIS ID,Teacher Number', '9,1,4'))).rejects.toThrow(
    'lists teachers',
  );
});

test('a registrar that is keyed by another column keeps its keys until it is told otherwise', async ({
  openSchool,
}) => {
  const { enrollment, offpeak } = await openSchool({ files: {} });
  const asBefore = { columns: { student: 'Student Number' } };
  await enrollment.load('students', SDS_STUDENTS, asBefore);
  await expect(enrollment.load('students', SDS_STUDENTS)).rejects.toThrow(
    /--column student="Student Number".*Nothing was loaded/,
  );
  expect(await enrollment.load('students', SDS_STUDENTS, asBefore)).toMatchObject({ loaded: 2 });
  expect(await stored(offpeak, 'student, name', 'students')).toEqual(['72|Ana Example', '73|Bo Sample']);
});

test('OneRoster is keyed by sourcedId, and only its active students are loaded', async ({ openSchool }) => {
  const sections = csv('sourcedId,status,title,courseSourcedId,classCode,termSourcedIds', 'c1,,Cells,b,BIO-A,"t1,t2"');
  const { enrollment, enrolled } = await openSchool({ files: { sections, students: csv('student', 'u3') } });
  const users = csv(
    'sourcedId,status,enabledUser,role,username,userId,givenName,familyName',
    ...['u1,,true,student,ana,900,Ana,Example', 'u2,,true,guardian,pa,901,Pa,Example'],
    ...['u3,tobedeleted,true,student,bo,902,Bo,Sample', 'u4,active,false,student,cy,903,Cy,Demo'],
  );
  expect(await enrollment.load('students', users)).toMatchObject({
    loaded: 1,
    failed: 0,
    columns: { student: 'sourcedId', role: 'role', status: 'status', status2: 'enabledUser' },
    ignoredColumns: ['username', 'userId'],
    skippedLines: [
      { line: 3, reason: 'the role is "guardian", not student.' },
      { line: 4, reason: 'the status is "tobedeleted". It was loaded before, and is now inactive.' },
      { line: 5, reason: '"enabledUser" is "false".' },
    ],
  });
  await enrollment.importNow(csv('sourcedId,classSourcedId,userSourcedId,role', 'e1,c1,u1,student'));
  expect(await enrolled()).toEqual(['u1 c1']);
});

test('a users.csv with no roles needs its roles.csv', async ({ openSchool, onTestFinished }) => {
  const { enrollment, offpeak } = await openSchool({ files: {} });
  const users = csv(
    'sourcedId,username,givenName,familyName',
    'u1,ana,Ana,Example',
    'u2,pa,Pa,Example',
    'u3,jo,Jo,Lecturer',
  );
  const roles = csv('userSourcedId,orgSourcedId,role', 'u1,s,student', 'u3,s,teacher');
  await expect(enrollment.load('students', users)).rejects.toThrow(/--roles FILE.*Nothing was loaded/);
  expect(await enrollment.load('students', users, { roles })).toMatchObject({ loaded: 1, skipped: 2 });

  const folder = await mkdtemp(join(tmpdir(), 'offpeak-roles-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'users.csv'), users);
  await writeFile(join(folder, 'roles.csv'), roles);
  await enrollment.load('students', join(folder, 'users.csv'));
  expect(await stored(offpeak, 'student', 'students')).toEqual(['u1']);
  expect(await enrollment.load('students', users, { allStudents: true })).toMatchObject({ loaded: 3 });
});

test('every column that gives a status is obeyed, and a status that is not known fails its line', async ({
  openSchool,
}) => {
  const { enrollment } = await openSchool({ files: simple });
  const tried = async (headers, cells, options) => {
    const { problems } = await enrollment.preview(csv(`student,section,${headers}`, `a,X1,${cells}`), options);
    return problems[0]?.outcome ?? 'enrolled';
  };
  const cases = {
    enrolled: [
      'Action:Add',
      'Reg Status:**Web Registered**',
      'status:RE',
      'status:Full-time',
      'Dropped:N',
      'Drop Date:',
      'State:WA',
      'Grade:D',
      'Fee Status:Paid',
      'Last Name:Parent',
    ],
    skipped: [
      'Action:Drop',
      'Registration Status:Dropped',
      'status:W',
      'status:Waitlisted',
      'Status,Action:Active,Drop',
      'RSTS_CODE:DD',
      'Withdrawn:Y',
      'Drop Date:2026-09-01',
      'Waitlist Position:2',
      'Active:0',
      'User Type:Staff',
    ],
    failed: ['status:RX', 'Status,Action:RX,Drop', 'Notes:Dropped', 'Final Grade:W', 'Type:Teacher', 'role:5'],
  };
  for (const [outcome, columns] of Object.entries(cases)) {
    for (const column of columns) expect(await tried(...column.split(':')), column).toBe(outcome);
  }
  expect(await tried('status', 'RX', { readAs: { rx: 'active' } })).toBe('enrolled');
  expect(await tried('status', 'RX', { ignore: ['Status'] })).toBe('enrolled');
  expect(await tried('Notes', 'Dropped', { columns: { status: 'Notes' } })).toBe('skipped');
  await expect(tried('status', 'RX', { readAs: { RX: 'fine' } })).rejects.toThrow('Cannot read a value as "fine"');
  await expect(tried('status', 'RX', { ignore: ['state'] })).rejects.toThrow('no column "state" to ignore');
});

test("Canvas's users are named by whichever columns are filled, and the deleted are left out", async ({
  openSchool,
}) => {
  const students = csv(
    'user_id,first_name,last_name,full_name,status',
    'a,Ana,Example,,active',
    'b,Bo,Sample,Bo J. Sample,active',
    'c,Cy,Demo,,deleted',
  );
  const { offpeak } = await openSchool({ files: { students } });
  expect(await stored(offpeak, 'name', 'students')).toEqual(['Ana Example', 'Bo J. Sample']);
});

test("Canvas's role numbers are refused until the students' is named", async ({ openSchool }) => {
  const { enrollment, enrolled } = await openSchool({ files: simple });
  const roster = csv('course_id,user_id,role_id,section_id,status', 'c,a,19,X1,active', 'c,b,20,X1,active');
  await expect(enrollment.import(roster)).rejects.toThrow('--read-as NUMBER=student');
  expect(outcomes(await enrollment.importNow(roster, { readAs: { 19: 'student' } }))).toEqual(['3 skipped']);
  await enrollment.importNow(csv('user_id,role,role_id,section_id,base_role_type', 'c,Guest,31,X1,StudentEnrollment'));
  expect(await enrolled()).toEqual(['a X1', 'c X1']);
});

test("Moodle's file is keyed by username, and each of its courses has its own role", async ({ openSchool }) => {
  const file = csv(
    'username,firstname,lastname,idnumber,deleted,course1,role1,enrolstatus1,course2,type2',
    ...[
      'a,Ana,Example,1,0,X1,student,0,X2,2',
      'b,Bo,Sample,2,0,X1,editingteacher,0,X2,1',
      'c,Cy,Demo,3,0,X1,student,1,,',
    ],
    ...['d,Di,Gone,4,1,X1,student,0,,', 'e,Ed,Lecturer,5,0,X1,teacher,0,,'],
  );
  const { enrollment, offpeak, enrolled } = await openSchool({ files: { ...simple, students: file } });
  expect(await stored(offpeak, 'student', 'students')).toEqual(['a', 'b', 'c']);
  await expect(enrollment.import(file)).rejects.toThrow('--column offering=course1');
  for (const offering of ['course1', 'course2']) {
    expect((await enrollment.importNow(file, { columns: { offering } })).counts).toMatchObject({
      enrolled: 1,
      skipped: 4,
    });
  }
  expect(await enrolled()).toEqual(['a X1', 'b X2']);
});

test('a section number is not an id, in one file or over several', async ({ openSchool }) => {
  const { enrollment, offpeak, enrolled } = await openSchool({ files: { students: simple.students } });
  await enrollment.load('sections', csv('Course,Section', 'ART100,001'));
  const both = csv('Course,Section,Cap', 'BIO101,001,5', 'BIO101,002,5', 'CHEM101,001,5', 'ART100,001,5');
  expect(await enrollment.load('sections', both)).toMatchObject({ loaded: 4 });
  await enrollment.load('sections', csv('Course,Section,Cap', 'BIO101,002,7', 'LAW1,001,9'));
  expect(await stored(offpeak, 'section, offering, capacity', 'sections')).toEqual([
    ...['001|ART100|5', 'BIO101-001|BIO101|5', 'BIO101-002|BIO101|7', 'CHEM101-001|CHEM101|5', 'LAW1-001|LAW1|9'],
  ]);
  const result = await enrollment.importNow(
    csv('Student,Course,Section', 'a,BIO101,1', 'a,CHEM101,001', 'b,MATH1,001'),
  );
  expect(outcomes(result)).toEqual(['4 failed']);
  expect(await enrolled()).toEqual(['a BIO101-001', 'a CHEM101-001']);
});

test('an id that repeats with other values fails, however far apart the lines are', async ({ openSchool }) => {
  const { enrollment, offpeak } = await openSchool({ files: {} });
  const students = csv(
    'student,name',
    times(2000, (n) => `s${n},First`),
    's0,Second',
    's1,First',
  );
  expect(await enrollment.load('students', students)).toMatchObject({
    loaded: 2000,
    problems: [{ line: 2002, reason: expect.stringContaining('"s0" is on line 2 too') }],
    skippedLines: [{ line: 2003, reason: 'it repeats line 3.' }],
  });
  await enrollment.load('sections', csv('section_id,course_id', '1,BIO', '1,CHEM'));
  expect(await stored(offpeak, 'section, offering', 'sections')).toEqual(['1|BIO']);
});

test("Banner's CRN is the key, and a course is its subject and number however they are spaced", async ({
  openSchool,
}) => {
  const { enrollment, offpeak, enrolled } = await openSchool({
    files: {
      students: simple.students,
      sections: csv(
        'Term,CRN,Subject,Course Number,Section,Enrollment Cap,Enrolled,Status',
        ...[
          '202710,40001,BIO,101,001,1,1,Closed',
          '202710,40002,CHEM,101,001,9,0,Open',
          '202710,40003,ART,101,001,9,0,Cancelled',
          'Total,,,,,19,1,',
        ],
      ),
      prerequisites: csv('course,requires', 'CHEM 101,MATH-100'),
      completions: csv('student,Subject,Course Number', 'a,MATH,100'),
    },
  });
  expect(await stored(offpeak, 'section, offering, number', 'sections')).toEqual([
    '40001|BIO101|001',
    '40002|CHEM101|001',
  ]);
  const result = await enrollment.importNow(
    csv(
      'ID,Subject,Course Number,Section',
      'a,BIO,101,001',
      'b,BIO,101,001',
      'a,CHEM,101,001',
      'b,CHEM,101,001',
      'Total: 4,,,',
    ),
  );
  expect(result.problems.map(({ reason }) => reason.slice(0, 24))).toEqual([
    'section "40001" is full ',
    'missing prerequisite: "C',
    'the line is a total.',
  ]);
  expect(await enrolled()).toEqual(['a 40001', 'a 40002']);
});

test('a term chooses the section, and a course can be taken again in another', async ({ openSchool }) => {
  const sections = csv('course,section,term', 'BIO,01,Fall 2026', 'BIO,01,Spring 2027', 'BIO,02,Spring 2027');
  const { enrollment, enrolled } = await openSchool({ files: { ...simple, sections } });
  const roster = csv(
    'student,course,section,semester,year',
    ...['a,BIO,01,spring,2027', 'a,BIO,,Fall,2026', 'a,BIO,02,Spring,2027', 'b,BIO,02,Fall,2026', 'c,BIO,,,'],
  );
  expect((await enrollment.importNow(roster)).problems.map(({ reason }) => reason)).toEqual([
    expect.stringContaining('already in another section'),
    expect.stringContaining('wrong term'),
    expect.stringContaining('Say which in a column "term"'),
  ]);
  await enrollment.importNow(roster, { term: '2026 Fall' });
  expect(await enrolled()).toEqual(['a BIO-01-Fall 2026', 'a BIO-01-Spring 2027', 'c BIO-01-Fall 2026']);
});

test('sections with no term take a roster of one term, and not one of several', async ({ openSchool }) => {
  const { enrollment, drain, enrolled } = await openSchool({ files: simple });
  const lines = ['student,section,term,note', `a,X1,Fall,${'x'.repeat(20_000)}`, 'b,X1,Spring,'];
  const job = await enrollment.import(csv(lines));
  await drain();
  expect(outcomes(await enrollment.summary(job.id))).toEqual(['2 failed', '3 failed']);
  expect(outcomes(await enrollment.preview(csv(lines), { term: 'Spring' }))).toEqual(['2 skipped']);
  await enrollment.importNow(csv(lines.slice(0, 2)));
  expect(await enrolled()).toEqual(['a X1']);
});

test('only a course that was passed is completed', async ({ openSchool }) => {
  const { enrollment, offpeak } = await openSchool({ files: {} });
  const file = csv('student,course,grade', 'a,X,F', 'a,X,B+', 'b,X,F', 'c,X,W', 'd,X,', 'e,X,49.5', 'f,X,50');
  expect(await enrollment.load('completions', file)).toMatchObject({ loaded: 1, skipped: 4, failed: 2 });
  await enrollment.load('completions', file, { passMark: 50 });
  await enrollment.load(
    'completions',
    csv('student,course,status', 'g,X,Completed', 'h,X,In progress', 'i,X,Enrolled'),
  );
  expect(await stored(offpeak, 'student', 'completions')).toEqual(['a', 'f', 'g']);
});

test('a column that may change the meaning and cannot be obeyed refuses the file, and nothing is kept', async ({
  openSchool,
}) => {
  const { enrollment, offpeak } = await openSchool({ files: {} });
  const seats = csv('section,Room Capacity', 'X,30');
  await expect(enrollment.load('sections', seats)).rejects.toThrow('--column capacity="Room Capacity"');
  await expect(enrollment.load('prerequisites', csv('course,requires,Min Grade', 'B,A,C'))).rejects.toThrow(
    '--ignore "Min Grade"',
  );
  await expect(enrollment.load('sections', seats, { passMark: 5 })).rejects.toThrow('an option for completions');
  const damaged = csv(
    'section',
    times(600, (n) => `s${n}`),
    'x'.repeat(200_000),
  );
  await expect(enrollment.load('sections', damaged)).rejects.toThrow(/line 602.*Nothing was loaded/);
  expect(await stored(offpeak, 'section', 'sections')).toEqual([]);
  expect(await enrollment.load('sections', seats, { ignore: ['room capacity'] })).toMatchObject({
    loaded: 1,
    ignoredColumns: ['Room Capacity'],
  });
});

test('a total is no student, a merged section is of each row, and an import names its columns', async ({
  openSchool,
}) => {
  const { enrollment, enrolled, drain, mailTo } = await openSchool({ files: { sections: simple.sections } });
  expect(await enrollment.load('students', csv('student,name', 'a,Total Recall', 'b,Bo', 'Total,2'))).toMatchObject({
    loaded: 2,
    skipped: 1,
  });
  const sheet = [
    ['Student', 'Section', 'Room'],
    ['a', 'X2', '4'],
    ['b', '', '4'],
  ];
  const job = await enrollment.import(makeWorkbook({ Roster: sheet }, { merges: ['B2:B3'] }), { notify: OWNER });
  expect(job).toMatchObject({ columns: { student: 'Student', section: 'Section' }, ignoredColumns: ['Room'] });
  await drain();
  expect(await enrolled()).toEqual(['a X2', 'b X2']);
  expect((await mailTo(OWNER))[0].text).toContain(
    'Columns: student ("Student"), section ("Section"). Not used: "Room".',
  );
});
