import type { Offpeak } from '../../core/index.js';
import { dateTime, oneLine } from './format.js';
import { warn } from './output.js';

/** Says on standard error what stops a whole task type, when it begins and daily while it lasts. */
export function warnOfTrouble(offpeak: Offpeak): void {
  offpeak.on('outage.started', ({ taskType, reason }) =>
    warn(`offpeak: ${taskType} has an outage: ${oneLine(reason)}`),
  );
  offpeak.on('outage.lasting', ({ taskType, reason, since }) =>
    warn(`offpeak: ${taskType} has been down since ${dateTime(since, offpeak.timeZone)}: ${oneLine(reason)}`),
  );
  const notReady = new Set<string>();
  offpeak.on('cycle.ended', ({ taskType, stoppedBy, reason }) => {
    if (stoppedBy !== 'not-ready') return void notReady.delete(taskType);
    if (!notReady.has(taskType)) warn(`offpeak: ${taskType} cannot run: ${oneLine(reason)}`);
    notReady.add(taskType);
  });
}
