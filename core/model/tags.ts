import * as z from 'zod';

const MOST_STORED = 191;

export const tagList = z
  .array(z.string().regex(/^[\w.:=/-]{1,64}$/, 'use up to 64 letters, digits and _ . : = / -'))
  .max(50)
  .transform((tags) => [...new Set(tags)].sort());

export const requiredTags = tagList.refine(
  (tags) => encodeTags(tags).length <= MOST_STORED,
  `the tags may have ${MOST_STORED} characters in all, counting two more for each`,
);

/** `<a><b>`. SQL can take a worker's tags out of that one by one, and see whether any is left. */
export function encodeTags(tags: readonly string[]): string {
  return tags.map((tag) => `<${tag}>`).join('');
}

export function decodeTags(stored: string): string[] {
  return stored ? stored.slice(1, -1).split('><') : [];
}

/** Whether any of these workers' tags are all that a job requires. */
export function anyHas(tagSets: readonly (readonly string[])[], stored: string): boolean {
  const required = decodeTags(stored);
  return tagSets.some((tags) => required.every((tag) => tags.includes(tag)));
}

/** `the tag "gpu"` */
export function describeTags(stored: string): string {
  const tags = decodeTags(stored).map((tag) => `"${tag}"`);
  return `the ${tags.length === 1 ? 'tag' : 'tags'} ${tags.join(', ')}`;
}
