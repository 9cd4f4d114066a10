// OneRoster 1.2 and School Data Sync 2 list everyone in users.csv, and say in roles.csv who is a student.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { headerKey, openSpreadsheet, type Source } from '../../spreadsheet/index.js';
import { FileReading, readerOptions } from '../reading/file-reading.js';
import { FirstLines } from './first-lines.js';

interface StudentRoles {
  file: string;
  students: FirstLines;
}

const USERS_FILE = ['sourcedid', 'username', 'givenname', 'familyname'];

/** Undefined if the file needs no other to say who its students are. */
export async function readRoles(
  users: FileReading,
  source: Source,
  { roles, allStudents, readAs }: { roles?: Source; allStudents?: boolean; readAs?: Record<string, string> },
): Promise<StudentRoles | undefined> {
  if (roles === undefined) {
    const keys = users.heading.headers.map(headerKey);
    if (allStudents || users.has('role') || !USERS_FILE.every((key) => keys.includes(key))) return undefined;
    roles = typeof source === 'string' ? join(dirname(source), 'roles.csv') : undefined;
    if (roles === undefined || !existsSync(roles)) {
      throw users.refusal(
        'such an export lists teachers and guardians too, and this file has no roles. Give its roles.csv with --roles FILE, or say that it has only students with --all-students.',
      );
    }
  }
  const name = typeof roles === 'string' ? basename(roles) : 'the roles';
  const file = await openSpreadsheet(roles, { ...readerOptions('students', { fileName: name }), anyOf: [['role']] });
  const reading = new FileReading('students', file.layout, { readAs });
  const students = new FirstLines();
  for await (const row of file.rows()) {
    const { values, verdict } = reading.read(row);
    if (verdict?.meaning === 'fail') throw reading.refusal(`line ${row.line}: ${verdict.reason}`);
    if (!verdict) students.add(values.student ?? '', row.line);
  }
  return { file: name, students };
}
