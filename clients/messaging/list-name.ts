import * as z from 'zod';

/** It becomes a part of `List-Id`, which knows no case. */
export const listName = z
  .string()
  .max(64)
  .regex(/^[\w-]+(\.[\w-]+)*$/, 'Name a list with letters, digits and . _ - as in "campus-news"')
  .toLowerCase();
