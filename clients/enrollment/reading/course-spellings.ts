/** "BIO101", "BIO 101" and "BIO-101" are one course to a person. The given spelling comes first. */
export function courseSpellings(course: string): string[] {
  const [, subject, number] = /^(\p{L}+)[ -]?(\d+\p{L}?)$/u.exec(course) ?? [];
  return subject ? [...new Set([course, ...['', ' ', '-'].map((gap) => subject + gap + number)])] : [course];
}
