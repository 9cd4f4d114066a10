// `npm test` leaves out the slower parts, unless it is given --all or told what to run.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const args = process.argv.slice(2);
const vitest = fileURLToPath(new URL('vitest.mjs', import.meta.resolve('vitest/package.json')));
const options = args.length ? args.filter((arg) => arg !== '--all') : ['--mode', 'quick'];
process.exitCode = spawnSync(process.execPath, [vitest, 'run', ...options], { stdio: 'inherit' }).status ?? 1;
