import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { EXAMPLES, PAGES, textOf } from './doc-examples.js';

/** What an example may use without declaring it. */
const GIVEN = `
  declare const offpeak: import('offpeak').Offpeak;
  declare const mail: import('offpeak/messaging').MessageQueue;
  declare const thumbnails: import('offpeak').Queue<import('zod').ZodObject<{ file: import('zod').ZodString }>>;
  declare const job: import('offpeak').Job;
  declare const sequelize: import('sequelize').Sequelize;
  declare const schema: import('zod').ZodType, migrations: import('offpeak').Migration[];
  declare const Task: typeof import('offpeak').Task, Queue: typeof import('offpeak').Queue;
  declare const PermanentError: typeof import('offpeak').PermanentError, ScoreTask: new (context: unknown) => any;
  declare const AppModule: new () => object;
  declare function adminOf(request: Request): string | undefined;
  declare function resize(file: string, signal: AbortSignal): Promise<void>;`;

const CONSUMERS = ['test/release/consumers/schemas.mts', 'test/db/transactions/types.mts'].map((file) => resolve(file));

test('every example in the docs compiles against the built package', () => {
  const examples = new Map([[resolve('given.d.ts'), GIVEN]]);
  for (const { place, code } of EXAMPLES) examples.set(resolve(place), `${code}\nexport {};`);
  examples.set(resolve('docs/thumbnails.mts'), 'const queue = thumbnails; export { queue as thumbnails };');
  const options = {
    strict: true,
    allowJs: true,
    checkJs: true,
    maxNodeModuleJsDepth: 0,
    skipLibCheck: true,
    noEmit: true,
    types: ['node'],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => examples.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => examples.has(file) || ts.sys.fileExists(file);
  const program = ts.createProgram([...examples.keys(), ...CONSUMERS], options, host);
  // JavaScript need not say what its parameters and type arguments are.
  const isExcused = ({ code, file }) => [7006, 8026, 8027].includes(code) && file.fileName.endsWith('.js');
  const faults = ts.getPreEmitDiagnostics(program).filter((fault) => !isExcused(fault));
  expect(examples.size).toBeGreaterThan(20);
  expect(ts.formatDiagnostics(faults, host)).toBe('');
});

test('every link in the docs leads to a file and a heading that exist', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? resolve(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});
