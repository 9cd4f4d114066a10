import type { Section, Student } from '../registrar/registrar.js';
import { count, quote } from '../wording.js';
import { Refusal, type Request } from './request.js';

type Trait = string | null | undefined;

const ANY = new Set(['', 'any', 'all', 'both', 'mixed', 'coed', 'co-ed']);
const GENDERS = new Map([
  ...['m', 'man', 'men', 'boy', 'boys', 'males'].map((word) => [word, 'male'] as const),
  ...['f', 'woman', 'women', 'girl', 'girls', 'females'].map((word) => [word, 'female'] as const),
]);

const plain = (trait: Trait): string => trait?.trim().toLowerCase() ?? '';
const gender = (trait: Trait): string => GENDERS.get(plain(trait)) ?? plain(trait);
const agree = (a: string, b: string): boolean => a === b || ANY.has(a) || ANY.has(b);
const inOrder = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : Number(a > b));

/** The same for "01" and "1", since a spreadsheet drops the zero. */
export function numberKey(number: Trait): string {
  return plain(number).replace(/^0+(?=.)/, '');
}

/** Whether it looks like a number that a section of any course could have. */
export function isSectionNumber(text: string): boolean {
  return /^(\d{1,3}|[A-Z])$/i.test(text);
}

function emptiestFirst(a: Section, b: Section): number {
  return a.enrolled - b.enrolled || inOrder(a.number ?? '', b.number ?? '') || inOrder(a.section, b.section);
}

/** The emptiest of the sections that fits the student, or a refusal for the rule that left none. */
export function chooseSection(student: Student, sections: readonly Section[], { campus }: Request): Section {
  const who = `student ${quote(student.student)}`;
  let left = sections;
  const keep = (fits: (section: Section) => boolean, why: () => string): void => {
    const fitting = left.filter(fits);
    if (fitting.length === 0) throw new Refusal(why());
    left = fitting;
  };
  const theyAre = (): string => {
    const ids = left.slice(0, 5).map(({ section }) => quote(section));
    return left.length === 1 ? `section ${ids[0]} is` : `sections ${ids.join(', ')}${left.length > 5 ? ', …' : ''} are`;
  };
  const traits = (name: 'campus' | 'gender'): string =>
    [...new Set(left.map((section) => quote(section[name] ?? '')))].join(' or ');

  keep(
    ({ inactive }) => !inactive,
    () => `${theyAre()} inactive: ${left[0]?.inactive}`,
  );
  keep(
    (section) => agree(plain(section.campus), plain(campus)),
    () => `wrong campus: the line is for ${quote(campus ?? '')}, and ${theyAre()} at ${traits('campus')}.`,
  );
  keep(
    (section) => agree(plain(section.campus), plain(student.campus)),
    () => `wrong campus: ${who} is at ${quote(student.campus ?? '')}, and ${theyAre()} at ${traits('campus')}.`,
  );
  keep(
    (section) => agree(gender(section.gender), gender(student.gender)),
    () => `wrong gender: ${who} is ${quote(student.gender ?? '')}, and ${theyAre()} for ${traits('gender')}.`,
  );
  const seats = (): number => left.reduce((sum, { capacity }) => sum + (capacity ?? 0), 0);
  keep(
    ({ enrolled, capacity }) => enrolled < (capacity ?? Infinity),
    () => `${theyAre()} full (${count(seats(), 'seat')}).`,
  );
  return left.reduce((best, next) => (emptiestFirst(next, best) < 0 ? next : best));
}
