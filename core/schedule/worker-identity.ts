import { hostname } from 'node:os';
import type { WorkerIdentity } from '../../db/queries/workers.js';
import type { Runtime } from '../runtime/runtime.js';

export function identityOf(runtime: Runtime, kind: WorkerIdentity['kind']): WorkerIdentity {
  const name = kind === 'work' ? runtime.workerName : hostname().slice(0, 191);
  const taskTypes = [...runtime.clients].flatMap(([taskType, { settings }]) => (settings.remote ? [] : taskType));
  return { name, kind, task_types_json: JSON.stringify(taskTypes.sort()), tags: runtime.tags };
}
