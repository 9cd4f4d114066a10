import { quote } from '../wording.js';
import { type Condition, freeAt, type Heading, translated, type Verdict } from './heading.js';
import * as words from './words.js';

/** Why someone of this role is left out. A school can name its own roles, so any other word is not a student's. */
function roleJudge(heading: Heading): (text: string) => Verdict | undefined {
  const means = translated(words.role, heading);
  const numbersAreKnown = Object.entries(heading.readAs).some(
    ([value, word]) => /^\d+$/.test(value) && words.role(word) === 'keep',
  );
  return (text) => {
    // Moodle's participants can have several.
    const meanings = text.split(',').map((one) => means(one.trim()));
    if (meanings.includes('keep')) return undefined;
    if (meanings[0] || numbersAreKnown || !/^\d+$/.test(text))
      return { meaning: 'skip', reason: `the role is ${quote(text)}, not student.` };
    return {
      meaning: 'fail',
      reason: `the role is only a number, ${text}. Say which number is the students' with --read-as NUMBER=student.`,
    };
  };
}

const MOODLE_TYPES: Partial<Record<string, string>> = { 1: 'student', 2: 'editingteacher', 3: 'teacher' };

export function roles(heading: Heading): Condition[] {
  const { kind, columns, course, free } = heading;
  if (kind !== 'roster' && kind !== 'students') return [];
  // Each list holds the columns of one role, best first. A Moodle user has a role in each course.
  const courses =
    kind === 'roster'
      ? [course ?? '1']
      : free.flatMap((key) => /^role(\d+)$/.exec(key)?.[1] ?? /^type(\d+)$/.exec(key)?.[1] ?? []);
  const lists = [
    [columns.role ?? [], freeAt(heading, /^roleid$/)].flat(),
    ...[...new Set(courses)].map((n) =>
      [`role${n}`, `type${n}`].flatMap((key) => freeAt(heading, new RegExp(`^${key}$`))),
    ),
  ].filter((list) => list.length > 0);
  const judgeRole = roleJudge(heading);
  const judge = (cells: readonly string[]): Verdict | undefined => {
    const verdicts = lists.flatMap((list) => {
      const index = list.find((at) => cells[at]);
      if (index === undefined) return [];
      const text = cells[index] ?? '';
      return [judgeRole((free[index]?.startsWith('type') && MOODLE_TYPES[text]) || text)];
    });
    return verdicts.includes(undefined) ? undefined : verdicts[0];
  };
  return [{ uses: lists.flat().map((index) => ['role', index]), judge }];
}
