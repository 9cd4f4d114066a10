import type { Command } from 'commander';
import { withInstallation } from '../installation/installation.js';
import { operator } from '../installation/settings.js';
import { table } from '../terminal/format.js';
import { print } from '../terminal/output.js';

const STATES = { active: 'active', 'no-worker': 'no live worker has its code', 'left-code': 'has left the code' };

export function register(program: Command): void {
  const subscriptions = program.command('subscriptions').description('see which task types get what is published');
  subscriptions.command('list', { isDefault: true }).description('list them').action(list);
  subscriptions
    .command('remove')
    .description('give a task type no more jobs for a topic')
    .argument('<topic>')
    .argument('<task-type>')
    .action(remove);
}

function list(): Promise<void> {
  return withInstallation(async ({ offpeak }) => {
    const all = await offpeak.subscriptions.list();
    const rows = all.map(({ topic, taskType, state }) => [topic, taskType, STATES[state]]);
    print(all, rows.length > 0 ? table([['TOPIC', 'TASK TYPE', 'STATE'], ...rows]) : 'Nothing subscribes to a topic.');
  });
}

function remove(topic: string, taskType: string): Promise<void> {
  return withInstallation(async ({ offpeak }) => {
    const before = await offpeak.subscriptions.list();
    await offpeak.subscriptions.remove(topic, taskType, { by: operator() });
    const { state } = before.find((one) => one.topic === topic && one.taskType === taskType) ?? {};
    print({ topic, taskType }, [
      `"${taskType}" no longer subscribes to "${topic}".`,
      state !== 'left-code' && 'It comes back when a process connects whose code still has it.',
    ]);
  });
}
