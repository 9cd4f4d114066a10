// Compiles the source into few files. Node takes longer to find and link a small module than to run it, and cron starts
// a process every minute. What the source loads on demand stays apart, and so do all packages.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { bundleConsole } from './build-console.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const ENTRIES = [
  ...Object.values(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports).flatMap(
    (target) => target.default?.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts') ?? [],
  ),
  ...['offpeak', 'minutely', 'hourly', 'daily', 'weekly'].map((name) => `invokers/${name}.ts`),
];

/** Each takes its module and all that this imports, less what an earlier one took. */
const PARTS = {
  // The command sets V8's flags and its cache before it loads the rest.
  exit: 'invokers/terminal/exit.ts',
  core: 'core/index.ts',
  engine: 'core/cycle/cycle.ts',
  messaging: 'clients/messaging/index.ts',
  installation: 'invokers/installation/installation.ts',
};

/** A `.cjs` file holds a plain `require`, which an application's bundler has to find as it is written. */
const keepCommonJs = {
  name: 'keep-commonjs',
  resolveId(id, importer) {
    if (!id.endsWith('.cjs')) return undefined;
    const source = readFileSync(join(dirname(importer), id));
    this.emitFile({ type: 'asset', fileName: `parts/${basename(id)}`, source });
    return { id: `./${basename(id)}`, external: true };
  },
};

const embedConsole = {
  name: 'embed-console',
  async load(id) {
    if (id !== join(ROOT, 'admin/http/asset-texts.ts')) return undefined;
    return `export const assetTexts = async () => new Map(${JSON.stringify([...(await bundleConsole())])});`;
  },
};

/** Each entry keeps its path in `folder`. */
export async function bundle(folder, moreEntries = []) {
  const build = await rolldown({
    cwd: ROOT,
    input: Object.fromEntries([...ENTRIES, ...moreEntries].map((file) => [file.replace(/\.[jt]s$/, ''), file])),
    // The compiler's own helpers are no dependency of ours.
    external: (id, importer) => importer !== undefined && !/^(\.|\0|@oxc-project\/)/.test(id) && !isAbsolute(id),
    makeAbsoluteExternalsRelative: false,
    platform: 'node',
    tsconfig: false,
    transform: { target: 'node20.19' },
    preserveEntrySignatures: 'strict',
    plugins: [keepCommonJs, embedConsole],
  });
  const groups = Object.entries(PARTS).map(([name, file], at, all) => {
    return { name, test: (id) => id === join(ROOT, file), priority: all.length - at };
  });
  const { output } = await build.generate({
    chunkFileNames: 'parts/[name].js',
    codeSplitting: { groups },
    keepNames: true,
    minify: false,
    minifyInternalExports: false,
  });
  for (const { fileName, code, source } of output) {
    writeWhole(folder, fileName, code ?? source, code?.startsWith('#!') ? 0o755 : 0o644);
  }
}

/** Several test processes may build at once, so a file appears whole or not at all. */
export function writeWhole(folder, name, content, mode) {
  const [file, draft] = [join(folder, name), join(folder, `draft-${process.pid}`)];
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, content, { mode });
  renameSync(draft, file);
}
