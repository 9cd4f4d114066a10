import { courseSpellings } from '../reading/course-spellings.js';
import { sameTerm } from '../reading/terms.js';
import type { Registrar, RegistrarContext, Section } from '../registrar/registrar.js';
import { quote } from '../wording.js';
import { isSectionNumber, numberKey } from './choose-section.js';
import { Refusal, type Request } from './request.js';

/** All of one offering and term. */
export type Sections = [Section, ...Section[]];

type Catalog = Pick<Registrar, 'section' | 'sections'>;

/** The sections that the request allows. */
export async function findSections(registrar: Catalog, context: RegistrarContext, request: Request): Promise<Sections> {
  const { section, offering, number } = request;
  let all: Section[] = [];
  for (const spelling of offering === undefined ? [] : courseSpellings(offering)) {
    if (isSome((all = await registrar.sections(spelling, context)))) break;
  }
  const numbered = (wanted: string): Section[] => all.filter((one) => numberKey(one.number) === numberKey(wanted));

  if (section === undefined) {
    const matches = number === undefined ? all : numbered(number);
    if (isSome(matches)) return inTerm(matches, request);
    throw new Refusal(
      isSome(all)
        ? `unknown section: ${quote(offering ?? '')} has no section number ${quote(number ?? '')}.`
        : `unknown offering ${quote(offering ?? '')}. Check the id, or load its sections first.`,
    );
  }

  // A section whose id is its own number is only one of those that have the number.
  const named = all.filter((one) => one.section === section);
  const matches = named.some((one) => one.number !== section) ? named : numbered(section);
  if (isSome(matches)) return inTerm(matches, request);
  const other = await registrar.section(section, context);
  if (!other) throw new Refusal(`unknown section ${quote(section)}. Check the id, or load the section first.`);
  // An offering that the registrar does not know is passed over: Canvas has its own course ids beside the sections'.
  // But every course has a section 001.
  const mayBeAnothers =
    offering !== undefined &&
    isSectionNumber(section) &&
    other.offering !== section &&
    !courseSpellings(offering).includes(other.course ?? '');
  if (request.offeringIsDefault || (!isSome(all) && !mayBeAnothers)) return inTerm([other], request);
  throw new Refusal(`section ${quote(section)} belongs to ${quote(other.offering)}, not to ${quote(offering ?? '')}.`);
}

/** A section with no term may be in any. */
export function shareATerm(a: Pick<Section, 'term'>, b: Pick<Section, 'term'>): boolean {
  return !a.term || !b.term || sameTerm(a.term, b.term);
}

function inTerm(sections: Sections, { term, severalTerms }: Request): Sections {
  const [first] = sections;
  const what = (): string => (sections.length === 1 ? `section ${quote(first.section)}` : quote(first.offering));
  const terms = (): string =>
    [...new Set(sections.flatMap((one) => one.term || []))].slice(0, 5).map(quote).join(' and ');
  if (term === undefined) {
    const dated = sections.find((one) => one.term) ?? first;
    if (sections.every((one) => shareATerm(dated, one))) return sections;
    throw new Refusal(`${what()} runs in ${terms()}. Say which in a column "term", or with --term.`);
  }
  const own = sections.filter((one) => one.term && sameTerm(one.term, term));
  if (isSome(own)) return own;
  const undated = sections.filter((one) => !one.term);
  if (!isSome(undated))
    throw new Refusal(`wrong term: the line is for ${quote(term)}, and ${what()} runs in ${terms()}.`);
  if (!severalTerms) return undated;
  throw new Refusal(
    `the file has several terms, and ${what()} has none. Load the sections with their terms, take one with --term ${quote(term)}, or --ignore the column.`,
  );
}

function isSome(sections: Section[]): sections is Sections {
  return sections.length > 0;
}
