// Takes a folder, the scripts to bundle beside the product, `--`, and the files to copy.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundle, writeWhole } from '../../scripts/bundle.js';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
const [folder, ...files] = process.argv.slice(2);
const divider = files.indexOf('--');
await bundle(join(folder, 'dist'), files.slice(0, divider));
for (const file of files.slice(divider + 1)) writeWhole(folder, file, readFileSync(file), statSync(file).mode);
writeFileSync(join(folder, '.built'), new Date().toISOString());
