import { readAllQuotas } from '../../../db/queries/quotas.js';
import type { Runtime } from '../../runtime/runtime.js';
import { entriesOfQuota } from '../../settings/stored-quotas.js';
import type { Status } from '../status.js';
import { checkEntries } from './check-task-types.js';
import { error, warning, type Finding } from './finding.js';

export async function checkQuotas(runtime: Runtime, { quotas, taskTypes }: Status): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const row of await readAllQuotas(runtime.database.sql)) {
    const check = `quota ${row.name}`;
    const spentBy = quotas.find(({ name }) => name === row.name)?.spentBy ?? [];
    if (row.profile_version === 0) {
      const message = `It is not defined, so the tasks that spend it wait: those of ${spentBy.join(', ')}.`;
      const remedy = 'Add it to "quotas" in offpeak.config.mjs or connect(), or correct its name in "spends".';
      if (spentBy.length > 0) findings.push(error(check, message, remedy));
    } else if (spentBy.length === 0) {
      const remedy = 'Name it in the "spends" of a queue, if you still use it.';
      findings.push(warning(check, 'No task type spends it, so it limits nothing.', remedy));
    } else {
      const hasWork = taskTypes.some(({ name, backlog }) => spentBy.includes(name) && backlog.total > 0);
      const subject = { check, toShow: `--quota ${row.name}`, hasWork };
      findings.push(...(await checkEntries(runtime, entriesOfQuota(row), subject)));
    }
  }
  return findings;
}
