import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = [
  'README.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : [])),
];
export const textOf = (page: string): string => readFileSync(page, 'utf8');

/** Every block of TypeScript or JavaScript in the docs. */
export const EXAMPLES = PAGES.flatMap((page) => {
  const text = textOf(page);
  return [...text.matchAll(/^ *```([tj]s)\n(.*?)^ *```/gms)].map(({ 1: language, 2: code, index }) => ({
    place: `${page}-line-${text.slice(0, index).split('\n').length}.${language}`,
    code,
  }));
});
