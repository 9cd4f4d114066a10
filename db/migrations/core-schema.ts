import { createCore } from './001-core.js';
import { keepFailureDetails } from './002-failure-details.js';
import { addJobTraces } from './002-job-traces.js';
import { addInbox } from './002-inbox.js';
import { addRetryMemory } from './002-retry-memory.js';
import { addSchedulePlans } from './002-schedule-plans.js';
import { keepWorkerIntervals } from './002-worker-intervals.js';
import { rememberOutages } from './002-outages.js';
import { addGroups } from './003-groups.js';
import { addLimits } from './003-limits.js';
import { addQuotas } from './003-quotas.js';
import { addSpareRoom } from './003-spare-room.js';
import { keepTaskResults } from './003-task-results.js';
import { addRemoteWorkers } from './004-remote-workers.js';
import type { Schema } from './migrate.js';

// No task type can have this owner's name.
export const CORE_SCHEMA: Schema = {
  owner: '@core',
  migrations: [
    createCore,
    keepFailureDetails,
    keepWorkerIntervals,
    addRetryMemory,
    addSchedulePlans,
    rememberOutages,
    addJobTraces,
    addLimits,
    addGroups,
    addQuotas,
    keepTaskResults,
    addInbox,
    addSpareRoom,
    addRemoteWorkers,
  ],
};
