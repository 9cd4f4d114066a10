import type { SqlValue } from '../connection/sql.js';

/** The tags of one or more workers. */
export type TagSets = readonly (readonly string[])[];

/** A condition that any of the workers has all that the job `j` requires. With no `tagSets` it holds for every job. */
export function hasRequiredTags(tagSets: TagSets | undefined): { text: string; values: SqlValue[] } {
  if (!tagSets) return { text: '', values: [] };
  const left = (tags: readonly string[]): string => tags.reduce((text) => `REPLACE(${text}, ?, '')`, 'j.required_tags');
  return {
    text: `AND (${tagSets.map((tags) => `LENGTH(${left(tags)}) < 1`).join(' OR ')})`,
    values: tagSets.flat().map((tag) => `<${tag}>`),
  };
}
