import { createRequire } from 'node:module';
import { requireLibrary } from './libraries.cjs';
import { OffpeakError } from './offpeak-error.js';

type Library = 'sequelize' | 'mysql2' | 'better-sqlite3' | 'pg' | '@opentelemetry/api';

const BANNER = `--banner:js="import{createRequire as r}from'node:module';const require=r(import.meta.url);"`;

export function loadLibrary(name: Library): unknown {
  try {
    return requireLibrary(name);
  } catch (error) {
    // esbuild's ES modules have no `require` of their own. The package may still be installed beside the bundle.
    if (!(error as Error).message.startsWith('Dynamic require of')) throw error;
  }
  try {
    return createRequire(import.meta.url)(name);
  } catch (cause) {
    const message = `This bundle cannot load "${name}". Install it beside the bundle, or give esbuild ${BANNER}`;
    throw new OffpeakError('DRIVER_MISSING', message, { cause });
  }
}
