// Debian's releases have only MariaDB, so MySQL comes from Debian unstable, in a folder of its own.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram } from '../support/server-process.js';

export const ROOT = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'offpeak/mysql-root');

const PROGRAMS = { mysqld: 'usr/sbin/mysqld', mysql: 'usr/bin/mysql', mysqldump: 'usr/bin/mysqldump' };

/** Does nothing if it is there. Delete the folder to get a newer version. */
export function installMysql(): void {
  if (Object.values(PROGRAMS).every((program) => existsSync(join(ROOT, program)))) return;
  const debootstrap = findProgram('debootstrap');
  if (!debootstrap || process.getuid?.() !== 0) {
    throw new Error(`Installing MySQL in ${ROOT} needs root and Debian's debootstrap.`);
  }
  const run = (program: string, ...args: string[]): unknown =>
    execFileSync(program, args, { stdio: 'inherit', env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' } });
  rmSync(ROOT, { recursive: true, force: true });
  mkdirSync(dirname(ROOT), { recursive: true });
  run(debootstrap, '--variant=minbase', 'sid', ROOT);
  run('chroot', ROOT, 'apt-get', 'install', '-y', '--no-install-recommends', 'mysql-server-core', 'mysql-client-core');
}

/** Runs a program with the folder's own loader and libraries. Unlike chroot, that lets it see the test's files. */
export function commandOf(program: keyof typeof PROGRAMS, ...args: string[]): [string, string[]] {
  const folder = readdirSync(join(ROOT, 'usr/lib')).find((name) => name.endsWith('-linux-gnu'))!;
  const libraries = join(ROOT, 'usr/lib', folder);
  const loader = readdirSync(libraries).find((name) => name.startsWith('ld-linux'))!;
  return [
    join(libraries, loader),
    ['--library-path', libraries, join(ROOT, PROGRAMS[program]), '--no-defaults', ...args],
  ];
}
