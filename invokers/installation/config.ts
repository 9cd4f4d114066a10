import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Enrollment } from '../../clients/enrollment/index.js';
import type { MessageQueueOptions } from '../../clients/messaging/index.js';
import type { ConnectOptions } from '../../core/index.js';
import { messageOf, SettingsError } from '../terminal/exit.js';
import { setting } from './settings.js';

/** The name that `offpeak init` gives it. */
export const CONFIG_FILE = 'offpeak.config.mjs';
const EXTENSIONS = ['mjs', 'js', 'cjs', 'ts', 'mts', 'cts'];
const TYPESCRIPT = /\.[cm]?ts$/;

/** The options of `connect`, and those of the bundled clients. */
export interface Config extends Partial<ConnectOptions> {
  mail?: MessageQueueOptions | MessageQueueOptions[];
  enrollment?: Omit<ConstructorParameters<typeof Enrollment>[0], 'mail'>;
}

interface Module {
  default?: unknown;
  __esModule?: boolean;
}

/** The file that was named, or else the current folder's, if it has one. */
export function findConfig(): string | undefined {
  const named = setting('CONFIG');
  if (named && existsSync(named)) return named;
  if (named) throw new SettingsError(`There is no ${resolve(named)}, which --config or OFFPEAK_CONFIG names.`);
  const files = EXTENSIONS.map((extension) => `offpeak.config.${extension}`).filter((file) => existsSync(file));
  if (files.length < 2) return files[0];
  throw new SettingsError(
    `This folder has ${files.join(' and ')}. Keep one, or name it with --config or OFFPEAK_CONFIG.`,
  );
}

export async function loadConfig(): Promise<Config> {
  const file = findConfig();
  if (!file) return {};
  let module: Module | undefined;
  try {
    module = await (TYPESCRIPT.test(file) ? importTypeScript(resolve(file)) : import(pathToFileURL(file).href));
  } catch (error) {
    const hint =
      error instanceof SyntaxError && !TYPESCRIPT.test(file) ? ` To find the line: node --check ${file}` : '';
    throw new SettingsError(`${file} cannot be loaded: ${messageOf(error)}.${hint}`);
  }
  // CommonJS that was compiled from an ES module has its default export one level down.
  const exported = module?.default as Module | undefined;
  const config = exported?.__esModule ? exported.default : exported;
  const isObject = typeof config === 'object' && config !== null && !Array.isArray(config);
  if (isObject && Array.isArray((config as Config).queues ?? [])) return config as Config;
  const start = file.endsWith('.cjs') ? 'module.exports =' : 'export default';
  throw new SettingsError(`${file} must end in a line like: ${start} { queues: [thumbnails] };`);
}

async function importTypeScript(path: string): Promise<Module> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(path, {
    // By default it falls back to the temporary folder, where other users could put code.
    fsCache: existsSync('node_modules') && resolve('node_modules/.cache/offpeak'),
    interopDefault: false,
    tsconfigPaths: true,
    // A second copy would not know the queues of this one.
    nativeModules: ['offpeak'],
  });
  // Like Node, give whatever the file exports as the default.
  return { default: await jiti.import(path) };
}
