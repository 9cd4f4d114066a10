import type { TaskType } from '../data/answers.js';

/** What has a profile: a task type, or a quota. */
export interface Subject extends Pick<TaskType, 'name' | 'profile' | 'profileVersion'> {
  /** In the API. */
  path: string;
  /** Absent for a quota. */
  type?: TaskType;
}
