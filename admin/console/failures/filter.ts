import { withQuery } from '../data/api.js';

/** As the API takes it in a body. */
export interface Filter {
  errors?: string[];
  taskIds?: number[];
  taskType?: string;
  search?: string;
  since?: string;
}

export function failuresPath(path: string, filter: Filter, more: Record<string, number | undefined> = {}): string {
  return withQuery(path, { ...filter, errors: filter.errors?.join(), taskIds: filter.taskIds?.join(), ...more });
}
