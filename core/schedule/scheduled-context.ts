import type { OperationSettings } from '../model/operation-settings.js';
import type { Runtime } from '../runtime/runtime.js';

export interface ScheduledContext {
  runtime: Runtime;
  settings: OperationSettings;
  maxSeconds: number;
  signal: AbortSignal;
  /** Runs one step, and reports its failure instead of throwing it. */
  attempt<Result>(step: string, work: () => Promise<Result>): Promise<Result | undefined>;
}
