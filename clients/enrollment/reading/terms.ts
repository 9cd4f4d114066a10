/** The same for "Fall 2026" and "2026-FALL". */
function termKey(term: string): string {
  const parts = term.toLowerCase().match(/\p{L}+|\d+/gu) ?? [];
  return [...parts.filter((part) => /\d/.test(part)), ...parts.filter((part) => !/\d/.test(part))].join(' ');
}

/** OneRoster lists every term of a class that lasts for several. "Fall, 2026" is one. */
function termsOf(text: string): string[] {
  return (/^\p{L}+, ?\d{4}$/u.test(text) ? [text] : text.split(',')).map(termKey);
}

/** Whether the two have a term in common. */
export function sameTerm(a: string, b: string): boolean {
  return a === b || termsOf(a).some((term) => termsOf(b).includes(term));
}
