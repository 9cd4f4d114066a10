import { existsSync } from 'node:fs';
import { cp, mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { OffpeakError } from '../../core/index.js';
import { packageFolder } from '../installation/package-folder.js';

const DEMO_FOLDER = 'offpeak-demo';

const MARK = { file: '.gitignore', text: '# Made by "offpeak demo", which starts afresh here each time.\n*\n' };
const FROM_LAST_TIME = ['offpeak.db', 'offpeak.db-wal', 'offpeak.db-shm', 'mail'];

/** Makes or renews the demo's folder, with the samples and no database, and returns its path. */
export async function prepareDemoFolder(): Promise<string> {
  const folder = resolve((await isOurs('.')) ? '.' : DEMO_FOLDER);
  if (existsSync(folder) && !(await isOurs(folder)) && (await readdir(folder)).length > 0) {
    throw new OffpeakError(
      'WRONG_STATE',
      `${folder} holds files that the demo did not make. Run it in another folder.`,
    );
  }
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, MARK.file), MARK.text);
  for (const name of FROM_LAST_TIME) await rm(join(folder, name), { recursive: true, force: true });
  await mkdir(join(folder, 'mail'));
  await cp(join(packageFolder(), 'samples'), join(folder, 'samples'), { recursive: true });
  return folder;
}

async function isOurs(folder: string): Promise<boolean> {
  return (await readFile(join(folder, MARK.file), 'utf8').catch(() => '')) === MARK.text;
}
