import module from 'node:module';
import { join } from 'node:path';
import { packageFolder } from '../installation/package-folder.js';

/**
 * Keeps compiled code between runs, because cron starts a process every minute. Node does so from version 22, and goes
 * on without if the folder cannot be written. Its default is the temporary folder, where other users could put code.
 */
export function keepCompiledCode(): void {
  const { enableCompileCache } = module as { enableCompileCache?: (folder: string) => unknown };
  try {
    enableCompileCache?.(join(packageFolder(), 'node_modules/.cache/offpeak-code'));
  } catch {
    // A bundle has no package folder.
  }
}
