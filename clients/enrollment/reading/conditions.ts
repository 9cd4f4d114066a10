// The columns that decide whether a line counts at all.
import { headerKey } from '../../spreadsheet/index.js';
import { quote } from '../wording.js';
import { endDates } from './end-dates.js';
import type { FileKind } from './headers.js';
import { type Condition, freeAt, type Heading, translated, type Verdict } from './heading.js';
import { roles } from './roles.js';
import * as words from './words.js';

const STATUS_HEADER =
  /^((student|course|class|section|user|account|member|roster|current|record|completion|reg(istration)?|enroll?(ment)?|enrl)*(status|stat|action)|(enroll?ment|registration|workflow)state|rsts|adddrop|dropadd|operation|registration)(code|desc|description)?$/;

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
  { header: event('suspended|disabled|deceased'), kinds: ['roster', 'students'], means: words.flag('skip', 'keep') },
  { header: /^(is|on)?wait(ing)?list(ed|position|pos)?$/, kinds: ['roster'], means: words.flag('skip', 'keep') },
  {
    header: /^(is)?(active|enabled(user)?)$/,
    kinds: ['roster', 'students', 'sections'],
    means: words.flag('keep', 'skip'),
  },
  { header: /^(is)?(enrolled|registered)$/, kinds: ['roster', 'students'], means: words.flag('keep', 'skip') },
  { header: /^(is)?(pass(ed)?|completed?)$/, kinds: ['completions'], means: words.flag('keep', 'skip') },
];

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

/** Fails a line on which a column that is not used says "Dropped", or a column such as "Type" says "Teacher". */
function unheeded({ kind, headers, free }: Heading, used: Set<number>): Condition {
  const watched = free.flatMap((key, index) => {
    if (!key || used.has(index) || /name|marital|contact|relation|^(role|type)\d+$/.test(key)) return [];
    const isRole = (kind === 'roster' || kind === 'students') && /role|type|category|position|affiliation/.test(key);
    return [{ index, isRole, isStatus: /status|grade$/.test(key) }];
  });
  const judge = (cells: readonly string[]): Verdict | undefined => {
    for (const { index, isRole, isStatus } of watched) {
      const text = cells[index] ?? '';
      const ends =
        words.ALARMING.test(text) || (isStatus && words.status(text) === 'drop' && words.grade(text) !== 'keep');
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
  const state = [...statuses(heading), ...grades(heading), ...endDates(heading)];
  const used = new Set([...person, ...state].flatMap(({ uses }) => uses.map(([, index]) => index)));
  return { person, state: [...state, unheeded(heading, used)] };
}
