import { createInterface } from 'node:readline/promises';
import { UsageError } from './exit.js';

/** Returns if the person at the terminal agrees. With nobody there to ask, the command needs `--yes`. */
export async function confirm(consequence: string): Promise<void> {
  if (!process.stdin.isTTY) throw new UsageError(`${consequence} To go on, add --yes.`);
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${consequence} Go on? [y/N] `).catch(() => '');
  terminal.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new UsageError('Nothing was changed.');
}
