import { hostname } from 'node:os';
import type { WorkerIdentity } from '../../db/queries/workers.js';
import type { WorkerStatus } from '../model/worker.js';
import type { Runtime } from '../runtime/runtime.js';

export function identityOf(runtime: Runtime, kind: WorkerStatus['kind']): WorkerIdentity {
  const name = kind === 'work' ? runtime.workerName : hostname().slice(0, 191);
  return { name, kind, task_types_json: JSON.stringify([...runtime.clients.keys()].sort()) };
}
