// Child processes run a compiled copy of the checkout: a TypeScript loader would cost each of them a second.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as Esbuild from 'esbuild';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BUILD = join(ROOT, '.test-build');
const BESIDE_DIST = ['samples', 'scheduled_scripts'];
const IN_DIST = ['db', 'core', 'clients', 'admin', 'invokers', 'examples', 'samples', 'test'];

const require = createRequire(import.meta.url);
const esbuild = (): typeof Esbuild => require('esbuild');
let isFresh = false;

/** The copy's folder, laid out as the installed package is. The first call compiles what has changed. */
export function testBuild(): string {
  if (isFresh) return BUILD;
  const changed = [
    update('package.json', 'package.json'),
    ...BESIDE_DIST.flatMap(filesIn).map((file) => update(file, file)),
    ...IN_DIST.flatMap(filesIn).map((file) => update(file, inDist(file))),
  ];
  if (changed.includes(true)) {
    execFileSync(process.execPath, [
      join(ROOT, 'scripts/build-console.js'),
      join(BUILD, 'dist/admin/http/asset-texts.js'),
    ]);
  }
  isFresh = true;
  return BUILD;
}

/** The compiled copy of a file in the checkout. A relative path starts at the root. Any other file stands for itself. */
export function compiled(file: string | URL): string {
  const path = file instanceof URL ? fileURLToPath(file) : resolve(ROOT, file);
  const copy = join(testBuild(), inDist(relative(ROOT, path)));
  return path.startsWith(ROOT) && existsSync(copy) ? copy : path;
}

const inDist = (file: string): string => join('dist', file.replace(/\.ts$/, '.js'));

function filesIn(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^node_modules$|\.(test|d)\.ts$/.test(entry.name)) return [];
    return entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)];
  });
}

function compile(source: string): string | Uint8Array {
  if (!source.endsWith('.ts')) return readFileSync(source);
  const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: !source.startsWith(join(ROOT, 'test')) } };
  const options = { loader: 'ts', target: 'node20', sourcefile: source, tsconfigRaw } as const;
  return esbuild().transformSync(readFileSync(source, 'utf8'), options).code;
}

/** Writes `to` if `from` is newer. Several test processes may do so at once, so the file appears whole or not at all. */
function update(from: string, to: string): boolean {
  const [source, target] = [join(ROOT, from), join(BUILD, to)];
  const { ctimeMs, mode } = statSync(source);
  if (ctimeMs < (statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0)) return false;
  const draft = join(BUILD, `draft-${process.pid}`);
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(draft, compile(source), { mode });
  renameSync(draft, target);
  return true;
}
