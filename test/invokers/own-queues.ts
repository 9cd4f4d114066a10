import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './command-line.js';

const urlOf = (path: string): string => JSON.stringify(pathToFileURL(join(ROOT, path)).href);

/** The text of an offpeak.config.mjs in which `defineQueue` and `z` are imported. */
export function configWith(code: string): string {
  return `import { defineQueue } from ${urlOf('dist/core/index.js')};
    import * as z from ${urlOf('../node_modules/zod/index.js')};
    ${code}`;
}
