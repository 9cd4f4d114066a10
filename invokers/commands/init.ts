import { chmod, mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { CONFIG_FILE, findConfig } from '../installation/config.js';
import { envFile } from '../installation/env-file.js';
import { packageFolder } from '../installation/package-folder.js';
import { FOLDERS, knownPath, SCRIPTS_FOLDER } from '../installation/scheduled-scripts.js';
import { loadEnvFile } from '../installation/settings.js';
import { table } from '../terminal/format.js';
import { print } from '../terminal/output.js';

interface NewFile {
  path: string;
  content: string;
  mode?: number;
}

const CONFIG = `// Offpeak's command line and scheduled scripts read this file. Passwords belong in .env.
// import { thumbnails } from './thumbnails.js';

export default {
  // Your own queues, such as [thumbnails]. Mail is built in.
  queues: [],
};
`;

export function register(program: Command): void {
  program
    .command('init')
    .description('write the settings and the scheduled scripts into this folder; no file is overwritten')
    .action(async () => {
      const env = envFile(process.env);
      // An earlier .env may name the config.
      loadEnvFile();
      const files: NewFile[] = [
        // Cron will not have this shell's environment, so what is set there goes into the file.
        { path: '.env', content: env, mode: 0o600 },
        { path: findConfig() ?? CONFIG_FILE, content: CONFIG },
        ...(await scripts()),
      ];
      const created: string[] = [];
      const kept: string[] = [];
      for (const file of files) ((await writeIfAbsent(file)) ? created : kept).push(file.path);
      const warnings = await warningsAboutEnv();
      print({ created, kept, warnings }, [
        table(files.map(({ path }) => [created.includes(path) ? 'created' : 'kept', path])),
        warnings.map((warning) => `Warning: ${warning}`),
        '',
        'Next:',
        kept.includes('.env')
          ? '  1. See that .env sets OFFPEAK_DATABASE_URL, OFFPEAK_SMTP_URL, OFFPEAK_MAIL_FROM and OFFPEAK_TIME_ZONE.'
          : '  1. Set the database, the mail server, the sender and the time zone in .env.',
        '  2. Install the lines that "offpeak crontab" prints, or keep "offpeak work" running.',
        '  3. Check it all with "offpeak doctor".',
      ]);
    });
}

async function scripts(): Promise<NewFile[]> {
  const paths = [join(SCRIPTS_FOLDER, 'invoke')];
  for (const folder of Object.values(FOLDERS).map((name) => join(SCRIPTS_FOLDER, name))) {
    for (const name of await readdir(join(packageFolder(), folder))) paths.push(join(folder, name));
  }
  return Promise.all(
    paths.map(async (path) => {
      const content = (await readFile(join(packageFolder(), path), 'utf8'))
        .replace(knownPath('node', ''), () => knownPath('node', process.execPath))
        .replace(knownPath('package', ''), () => knownPath('package', packageFolder()));
      return { path, content, mode: 0o755 };
    }),
  );
}

async function writeIfAbsent({ path, content, mode }: NewFile): Promise<boolean> {
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(path, content, { flag: 'wx', mode });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
  if (mode) await chmod(path, mode);
  return true;
}

// The application's own .env and .gitignore are not ours to change: its web server may need to read the first.
async function warningsAboutEnv(): Promise<string[]> {
  const warnings = [];
  const env = await stat('.env').catch(() => undefined);
  if (env?.isFile() && env.mode & 0o004) warnings.push('other users can read .env. Run: chmod 600 .env');
  if (await stat('.git').catch(() => false)) {
    const ignored = await readFile('.gitignore', 'utf8').catch(() => '');
    if (!/^[/*]*\.env\*?\s*$/m.test(ignored)) warnings.push('git may commit your passwords. Add .env to .gitignore.');
  }
  return warnings;
}
