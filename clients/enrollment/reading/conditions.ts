// The columns that decide whether a line counts at all.
import { headerKey } from '../../spreadsheet/index.js';
import { quote } from '../wording.js';
import type { FileKind } from './headers.js';
import * as words from './words.js';

export interface Verdict {
  meaning: 'drop' | 'skip' | 'fail';
  /** Follows "Line 14: ". */
  reason: string;
}

export interface Condition {
  /** The index of each column that it obeys, by what the column is. */
  uses: [name: string, index: number][];
  judge(cells: readonly string[]): Verdict | undefined;
}

/** A file's header, and what its user has said about it. */
export interface Heading {
  kind: FileKind;
  headers: readonly string[];
  columns: Partial<Record<string, number>>;
  /** The `headerKey` of each column that is still free, and '' for those that are taken or to be ignored. */
  free: readonly string[];
  chosen: Record<string, string>;
  readAs: Record<string, string>;
  passMark?: number;
  /** The number of the Moodle course that is read. */
  course?: string;
}

const STATUS_HEADER =
  /^((student|course|class|section|user|account|member|roster|current|record|completion|reg(istration)?|enroll?(ment)?|enrl)*(status|action)|(enroll?ment|registration|workflow)state|rsts|adddrop|dropadd|operation|registration)(code|desc|description)?$/;

const EVENT = '(is|date)?(%)(flag|ind|date|on|at)?';
const event = (names: string): RegExp => new RegExp(`^${EVENT.replace('%', names)}$`);
const FLAGS: { header: RegExp; kinds: FileKind[]; means: words.Vocabulary }[] = [
  {
    header: event('deleted?|cancell?ed|inactive'),
    kinds: ['roster', 'students', 'sections', 'completions'],
    means: words.flag('drop', 'keep'),
  },
  {
    header: event('drop(ped)?|withdraw(n|al)?|unenroll?(ed)?'),
    kinds: ['roster', 'students', 'completions'],
    means: words.flag('drop', 'keep'),
  },
  { header: event('suspended|disabled'), kinds: ['roster', 'students'], means: words.flag('skip', 'keep') },
  { header: /^(is|on)?wait(ing)?list(ed|position|pos)?$/, kinds: ['roster'], means: words.flag('skip', 'keep') },
  {
    header: /^(is)?(active|enabled(user)?)$/,
    kinds: ['roster', 'students', 'sections'],
    means: words.flag('keep', 'skip'),
  },
  { header: /^(is)?(enrolled|registered)$/, kinds: ['roster', 'students'], means: words.flag('keep', 'skip') },
  { header: /^(is)?(pass(ed)?|completed?)$/, kinds: ['completions'], means: words.flag('keep', 'skip') },
];

const freeAt = ({ free }: Heading, header: RegExp): number[] =>
  free.flatMap((key, index) => (header.test(key) ? [index] : []));

/** What `readAs` says of a value counts only in a column whose vocabulary has the word. */
function translated(means: words.Vocabulary, { readAs }: Heading): words.Vocabulary {
  const given = new Map(Object.entries(readAs).map(([value, word]) => [value.toLowerCase(), means(word)]));
  return (text) => given.get(text.toLowerCase()) ?? means(text);
}

function obey(heading: Heading, name: 'status' | 'grade', index: number, vocabulary: words.Vocabulary): Condition {
  const header = heading.headers[index] ?? '';
  const means = translated(vocabulary, heading);
  const plainly = heading.kind === 'roster' ? `the enrollment's ${name}` : `the ${name}`;
  const subject = headerKey(header) === name ? plainly : quote(header);
  const [yes, no] = heading.kind === 'completions' ? ['passed', 'failed'] : ['active', 'dropped'];
  return {
    uses: [[name, index]],
    judge(cells) {
      const text = cells[index];
      if (!text) return name === 'grade' ? { meaning: 'skip', reason: 'there is no grade.' } : undefined;
      const meaning = means(text);
      if (meaning === 'keep') return undefined;
      if (meaning) return { meaning, reason: `${subject} is ${quote(text)}.` };
      const remedy =
        name === 'grade' && /^\d/.test(text)
          ? 'Give the lowest mark that passes with --pass-mark N'
          : `Say what it means with --read-as ${quote(`${text}=${yes}`)} or ${quote(`${text}=${no}`)}`;
      return {
        meaning: 'fail',
        reason: `unknown ${name} ${quote(text)}. ${remedy}, or use --ignore ${quote(header)}.`,
      };
    },
  };
}

function statusWords({ kind, columns }: Heading): words.Vocabulary {
  if (kind === 'sections') return words.sectionStatus;
  if (kind !== 'completions') return words.status;
  // To be registered is not to have passed, unless a grade says so.
  return (text) => {
    const passed = text.length > 2 ? words.grade(text) : undefined;
    const meaning = words.status(text);
    return passed ?? (meaning === 'keep' && columns.grade === undefined ? 'skip' : meaning);
  };
}

function statuses(heading: Heading): Condition[] {
  const { kind, columns, chosen, course } = heading;
  const all = [columns.status ?? [], chosen.status ? [] : freeAt(heading, STATUS_HEADER)].flat();
  const suspension = {
    header: new RegExp(`^enrolstatus${course}$`),
    kinds: ['roster'],
    means: words.flag('skip', 'keep'),
  };
  return [
    ...all.map((index) => obey(heading, 'status', index, statusWords(heading))),
    ...[...FLAGS, suspension]
      .filter(({ kinds }) => kinds.includes(kind))
      .flatMap(({ header, means }) => freeAt(heading, header).map((index) => obey(heading, 'status', index, means))),
  ];
}

function grades(heading: Heading): Condition[] {
  const { columns, passMark } = heading;
  const means: words.Vocabulary = (text) => {
    const mark = /^(\d+([.,]\d+)?) ?%?$/.exec(text)?.[1];
    if (mark === undefined || passMark === undefined) return words.grade(text);
    return Number(mark.replace(',', '.')) >= passMark ? 'keep' : 'skip';
  };
  return columns.grade === undefined ? [] : [obey(heading, 'grade', columns.grade, means)];
}

/** Why someone of this role is left out. A school can name its own roles, so any other word is not a student's. */
export function roleJudge(heading: Heading): (text: string) => Verdict | undefined {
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

function roles(heading: Heading): Condition[] {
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

/** Fails a line on which a column that is not used says "Dropped", or a column such as "Type" says "Teacher". */
function unheeded({ kind, headers, free }: Heading, used: Set<number>): Condition {
  const watched = free.flatMap((key, index) => {
    if (!key || used.has(index) || /name|marital|contact|relation|^(role|type)\d+$/.test(key)) return [];
    const isRole = (kind === 'roster' || kind === 'students') && /role|type|category|position|affiliation/.test(key);
    return [{ index, isRole, isStatus: key.includes('status') }];
  });
  const judge = (cells: readonly string[]): Verdict | undefined => {
    for (const { index, isRole, isStatus } of watched) {
      const text = cells[index] ?? '';
      const ends = words.ALARMING.test(text) || (isStatus && words.status(text) === 'drop');
      if (!ends && !(isRole && words.role(text) === 'skip')) continue;
      const header = quote(headers[index] ?? '');
      const remedy = `Obey it with --column ${ends ? 'status' : 'role'}=${header}, or use --ignore ${header}.`;
      return { meaning: 'fail', reason: `the column ${header} is not used, and says ${quote(text)}. ${remedy}` };
    }
    return undefined;
  };
  return { uses: [], judge };
}

/** Whose line it is comes first: a teacher's status does not matter. */
export function conditionsOf(heading: Heading): { person: Condition[]; state: Condition[] } {
  const person = roles(heading);
  const state = [...statuses(heading), ...grades(heading)];
  const used = new Set([...person, ...state].flatMap(({ uses }) => uses.map(([, index]) => index)));
  return { person, state: [...state, unheeded(heading, used)] };
}
