// Bundles the browser's side of the console, so that an installed package needs no build step.
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** The text of each asset, by file name. */
export async function bundleConsole() {
  const { outputFiles } = await build({
    absWorkingDir: join(ROOT, 'admin/console'),
    entryPoints: [
      { in: 'main.tsx', out: 'console' },
      { in: 'styles/console.css', out: 'console' },
      { in: 'styles/login.css', out: 'login' },
    ],
    outdir: 'assets',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome111', 'firefox121', 'safari16.4'],
    banner: { js: '/*! Includes Preact (MIT, © Jason Miller) and @date-fns/tz (MIT, © Sasha Koss). */' },
    write: false,
  });
  return new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
}
