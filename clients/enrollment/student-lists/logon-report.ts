import type { MessageInput } from '../../messaging/index.js';
import { writeCsv } from '../../spreadsheet/index.js';
import type { Registrar, RegistrarContext, Student } from '../registrar/registrar.js';
import { studentPages } from '../registrar/student-pages.js';
import { count, number, wallClock } from '../wording.js';

const DAY_MS = 24 * 60 * 60 * 1000;
/** Some 3 MB. */
const MAX_ATTACHED_STUDENTS = 50_000;

interface Tally {
  students: number;
  loggedOn: number;
}

/** Who logged on in the day before `until`, by campus, and who has stayed away. */
export async function logonReport(
  registrar: Registrar,
  context: RegistrarContext,
  until: Date,
  timeZone: string,
): Promise<Omit<MessageInput, 'to'>> {
  const format = wallClock(timeZone);
  const since = new Date(until.getTime() - DAY_MS);
  const all = { students: 0, loggedOn: 0, away: 0, never: 0 };
  const campuses = new Map<string, Tally>();

  // Only the last logon is known, and one since the job was enqueued may hide one in the day. So it counts.
  const tally = ({ campus, lastLogon }: Student): boolean => {
    const own = campuses.get(campus ?? '') ?? { students: 0, loggedOn: 0 };
    campuses.set(campus ?? '', own);
    const loggedOn = Boolean(lastLogon && lastLogon >= since);
    for (const counts of [all, own]) {
      counts.students++;
      if (loggedOn) counts.loggedOn++;
    }
    if (!lastLogon) all.never++;
    else if (lastLogon.getTime() < until.getTime() - 7 * DAY_MS) all.away++;
    return loggedOn;
  };
  async function* rows(): AsyncGenerator<(string | null | undefined)[]> {
    for await (const page of studentPages(registrar, context, {})) {
      for (const one of page) {
        if (one.inactive || !tally(one) || all.loggedOn > MAX_ATTACHED_STUDENTS) continue;
        yield [one.student, one.name, one.campus, format(one.lastLogon as Date)];
      }
    }
  }
  const chunks: Buffer[] = [];
  for await (const chunk of writeCsv(['student', 'name', 'campus', 'last_logon'], rows())) chunks.push(chunk);

  const share = ({ loggedOn, students }: Tally): string => `${number(loggedOn)} of ${count(students, 'student')}`;
  const date = format(until).slice(0, 10);
  const filename = `logons-${date}.csv`;
  const listed = all.loggedOn > MAX_ATTACHED_STUDENTS ? `the first ${number(MAX_ATTACHED_STUDENTS)}` : 'those';
  const byCampus = [...campuses].sort(([a], [b]) => (a < b ? -1 : 1));
  const paragraphs = [
    `${share(all)} logged on since ${format(since)} (${timeZone}).`,
    campuses.size > 1 && byCampus.map(([campus, own]) => `- ${campus || 'No campus'}: ${share(own)}`).join('\n'),
    `Away for more than 7 days: ${number(all.away)}\nNever logged on: ${number(all.never)}`,
    all.loggedOn > 0 && `The attached ${filename} lists ${listed} who logged on.`,
  ];
  return {
    subject: `Logon report for ${date}: ${share(all)}`,
    text: `${paragraphs.filter(Boolean).join('\n\n')}\n`,
    attachments:
      all.loggedOn > 0 ? [{ filename, contentType: 'text/csv; charset=utf-8', content: Buffer.concat(chunks) }] : [],
  };
}
