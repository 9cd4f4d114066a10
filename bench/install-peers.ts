import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const BENCH = fileURLToPath(new URL('.', import.meta.url));

/** The oldest major version that every contender supports, and the SQLite driver as compiled for it. */
export const SHARED_NODE = {
  program: join(BENCH, 'node_modules/node/bin/node'),
  sqliteAddon: join(BENCH, 'node_modules/better-sqlite3/build/Release/better_sqlite3.node'),
};

export function installPeers(): void {
  if (existsSync(SHARED_NODE.sqliteAddon)) return;
  const npm = (args: string[], env = {}): unknown =>
    execFileSync('npm', args, { cwd: BENCH, env: { ...process.env, ...env }, stdio: ['ignore', 2, 2] });
  npm(['ci', '--ignore-scripts', '--no-audit', '--no-fund']);
  npm(['rebuild', 'node']);
  // Node's package carries its headers, so compiling downloads nothing.
  const packages = join(BENCH, 'node_modules/node/node_modules');
  const withHeaders = readdirSync(packages).find((name) => existsSync(join(packages, name, 'include')));
  npm(['rebuild', 'better-sqlite3'], {
    PATH: `${dirname(SHARED_NODE.program)}${delimiter}${process.env.PATH}`,
    npm_config_build_from_source: 'true',
    ...(withHeaders && { npm_config_nodedir: join(packages, withHeaders) }),
  });
}
