// Columns that may change what a line means, and that cannot be obeyed without a word from the user.
import { quote } from '../wording.js';
import type { Heading } from './heading.js';
import type { FileKind } from './headers.js';
import { role } from './words.js';

interface Doubt {
  kinds: FileKind[];
  header: RegExp;
  /** It is no doubt in a file that has this column. */
  unless?: string;
  what?: string;
}

const DOUBTS: Doubt[] = [
  {
    kinds: ['sections'],
    unless: 'capacity',
    header:
      /^(?!.*(wait|wl|credit|unit|hour|age$|grade)).*(cap$|capacity|limit|seats|^max|classsize|^cupo|^plazas|[ck]apa[cz]i[dt])/,
  },
  { kinds: ['roster'], unless: 'status', header: /^(estado|estatus|statut|stato|situacao|situacion)$/ },
  {
    kinds: ['roster', 'sections'],
    unless: 'term',
    header: /^(?!.*(date|start|end|grade|gpa|admit|entry|midterm|longterm)).*(^term(?!in)|term$|semester)/,
  },
  {
    kinds: ['completions'],
    unless: 'grade',
    header: /^(?!.*(level|date|mode|basis|remark)).*(grade|grde|mark$|score|passfail)/,
  },
  {
    kinds: ['prerequisites'],
    header:
      /^(andor|or|operator|logic|connector|group|type)$|grade|coreq|concurrent|alternative|^(prereq(uisite)?|requires)\d+$|^(prereq(uisite)?|required)(subj|dept)/,
    what: 'may change what is required, and each line can only name one course that must be passed first',
  },
];

/** Why the file cannot be read as it is, with the option that settles it. */
export function unsettled(
  { kind, headers, columns, free, chosen, readAs }: Heading,
  courseIsChosen: boolean,
): string | undefined {
  const find = (header: RegExp): string | undefined => {
    const index = free.findIndex((key) => key && header.test(key));
    return index < 0 ? undefined : quote(headers[index] ?? '');
  };
  for (const { kinds, header, unless, what = `may be the ${unless}` } of DOUBTS) {
    const found = kinds.includes(kind) && !(unless && unless in columns) && find(header);
    if (!found) continue;
    const use = unless ? `Use it with --column ${unless}=${found}, or go` : 'Go';
    return `the column ${found} ${what}. ${use} on without it with --ignore ${found}.`;
  }

  const roleId = (kind === 'roster' || kind === 'students') && !('role' in columns) && find(/^roleid$/);
  if (roleId && !Object.values(readAs).some((word) => role(word) === 'keep')) {
    return `${roleId} gives roles as numbers, which differ between schools. Say which is the students' with --read-as NUMBER=student.`;
  }
  const another = kind === 'roster' && !courseIsChosen && find(/^course([2-9]|\d\d+)$/);
  if (another) {
    return `a line names several courses. Import the file once for each, with --column offering=course1, then with --column offering=${another}.`;
  }
  const teachers =
    kind === 'students' &&
    !chosen.student &&
    !('role' in columns) &&
    free.includes('schoolsisid') &&
    find(/^teachernumber$/);
  return teachers
    ? `it has ${teachers}, so it lists teachers. If they are students, use --ignore ${teachers}.`
    : undefined;
}
