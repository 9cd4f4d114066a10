// Child processes run a copy of the checkout that is bundled as the package is: a TypeScript loader would cost each of
// them a second.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BUILD = join(ROOT, '.test-build');
const SOURCES = ['db', 'core', 'clients', 'admin', 'invokers', 'scripts', 'test'];
const COPIED = ['examples', 'samples', 'scheduled_scripts'];

/** The files of the tests that a child runs or imports. */
const SCRIPTS = [
  'test/clients/enrollment/worker.ts',
  'test/core/jobs/debouncer.ts',
  'test/core/jobs/dies-in-inbox.ts',
  'test/core/schedule/ticking-worker.ts',
  'test/faults/rig/api-caller.ts',
  'test/faults/rig/journal.ts',
  'test/faults/rig/traced-queues.ts',
  'test/faults/rig/worker-process.ts',
];

let isFresh = false;

/** The copy's folder, laid out as the installed package is. The first call builds it if anything has changed. */
export function testBuild(): string {
  if (isFresh) return BUILD;
  const copied = ['package.json', ...COPIED.flatMap(filesIn)];
  const builtAt = statSync(join(BUILD, '.built'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if ([...copied, ...SOURCES.flatMap(filesIn)].some((file) => statSync(join(ROOT, file)).ctimeMs >= builtAt)) {
    execFileSync(process.execPath, [
      join(ROOT, 'test/support/write-test-build.js'),
      BUILD,
      ...SCRIPTS,
      '--',
      ...copied,
    ]);
  }
  isFresh = true;
  return BUILD;
}

/** The built copy of a file in the checkout. A relative path starts at the root. Any other file stands for itself. */
export function compiled(file: string | URL): string {
  const path = file instanceof URL ? fileURLToPath(file) : resolve(ROOT, file);
  if (!path.startsWith(ROOT)) return path;
  const own = relative(ROOT, path);
  const copy = join(testBuild(), own.endsWith('.ts') ? join('dist', own.replace(/\.ts$/, '.js')) : own);
  if (!existsSync(copy)) throw new Error(`${own} is not built. Add it to SCRIPTS in test/support/test-build.ts.`);
  return copy;
}

function filesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^node_modules$|\.test\.ts$/.test(entry.name)) return [];
    return entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}
