import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const textOf = (page) => readFileSync(page, 'utf8');

/** What an example may use without declaring it. */
const GIVEN = `
  declare const offpeak: import('offpeak').Offpeak;
  declare const mail: import('offpeak/messaging').MessageQueue;
  declare const thumbnails: import('offpeak').Queue<import('zod').ZodObject<{ file: import('zod').ZodString }>>;
  declare const job: import('offpeak').Job;
  declare const sequelize: import('sequelize').Sequelize;
  declare const AppModule: new () => object;
  declare function adminOf(request: Request): string | undefined;
  declare function resize(file: string, signal: AbortSignal): Promise<void>;`;

test('every TypeScript example in the docs compiles against the built package', () => {
  const examples = new Map([[resolve('given.d.ts'), GIVEN]]);
  for (const page of PAGES) {
    const text = textOf(page);
    for (const { 1: code, index } of text.matchAll(/^ *```ts\n(.*?)^ *```/gms)) {
      const line = text.slice(0, index).split('\n').length;
      examples.set(resolve(`${page}-line-${line}.ts`), `${code}\nexport {};`);
    }
  }
  const options = {
    strict: true,
    skipLibCheck: true,
    noEmit: true,
    types: ['node'],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => examples.get(file) ?? ts.sys.readFile(file);
  const faults = ts.getPreEmitDiagnostics(ts.createProgram([...examples.keys()], options, host));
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
