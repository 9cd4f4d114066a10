import { execFileSync } from 'node:child_process';
import { mkdir, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Servers } from './servers.js';

const COMMIT = '6619fc5';
const ITS_OWN_PACKAGES = ['node-cron@^4.6.0', 'pino@^10.4.0', 'prom-client@^15.1.3', 'umzug@^3.8.3'];
const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const STORES_OF_FIRST_RELEASE = ['MariaDB', 'SQLite'] as const;

/** Compiles release 1.0.0 from the repository's history, on today's dependencies. Returns the URL of its `dist`. */
export function buildFirstRelease(servers: Servers): Promise<string> {
  return servers.once('release 1.0.0', async () => {
    const prefix = join(await servers.directory(), 'release');
    const cwd = join(prefix, 'source');
    await mkdir(cwd, { recursive: true });
    execFileSync('git', ['archive', '--output', join(cwd, 'source.tar'), COMMIT], { cwd: ROOT });
    execFileSync('tar', ['-xf', 'source.tar'], { cwd });
    execFileSync('npm', ['install', '--prefix', prefix, '--no-audit', '--no-fund', ...ITS_OWN_PACKAGES]);
    await symlink(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json', '--noCheck'], {
      cwd,
    });
    return pathToFileURL(join(cwd, 'dist')).href;
  });
}
