import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import type { Command } from 'commander';
import { prepareDemoFolder } from '../demo/demo-folder.js';
import { addBacklog, OWNER, runTour, type RunProgram } from '../demo/tour.js';
import { envFile } from '../installation/env-file.js';
import { withInstallation } from '../installation/installation.js';
import { packageFolder } from '../installation/package-folder.js';
import { shellWord } from '../installation/scheduled-scripts.js';
import { integer } from '../terminal/option-values.js';
import { print, say, type Text } from '../terminal/output.js';
import { stopSignal } from '../terminal/stop-signal.js';

interface Flags {
  console?: boolean;
  port?: number;
}

export function register(program: Command, run: RunProgram): void {
  program
    .command('demo')
    .description('see it work, on sample data in a folder of its own; no mail leaves this machine')
    .option('--console', 'then open the console on that data, and keep working until stopped')
    .option('--port <n>', "the console's port", integer)
    .action((flags: Flags) =>
      demo(flags, run).catch((error: unknown) => {
        if (error !== stopSignal().reason) throw error;
      }),
    );
}

async function demo(flags: Flags, run: RunProgram): Promise<void> {
  const start = process.cwd();
  const folder = await prepareDemoFolder();
  process.chdir(folder);
  // Sample mail must never reach the user's real database or mail server.
  const ignored = Object.keys(process.env).filter((name) => name.startsWith('OFFPEAK_'));
  for (const name of ignored) delete process.env[name];

  const { startMailServer } = await import('../demo/mail-server.js');
  const server = await startMailServer(join(folder, 'mail'));
  try {
    const password = randomBytes(9).toString('base64url');
    const settings = {
      OFFPEAK_DATABASE_URL: 'sqlite:offpeak.db',
      OFFPEAK_SMTP_URL: server.url,
      OFFPEAK_MAIL_FROM: 'Registry <registry@example.edu>',
      OFFPEAK_ADMIN_PASSWORD: password,
    };
    await writeFile('.env', envFile(settings), { mode: 0o600 });
    say(`This demo uses SQLite, made-up people, and a mail server that only writes files. It all stays in ${folder}.`);
    await runTour(run);
    if (flags.console) await addBacklog(run);

    const path = (...parts: string[]): string => relative(start, join(folder, ...parts));
    const jobs = await withInstallation(({ offpeak }) => offpeak.jobs.list());
    const { files } = server;
    const whereMailIs = [
      '',
      `The ${files.length} mails that were sent are in ${path('mail')}${sep}. The completion emails are:`,
      files.filter((file) => file.includes(OWNER)).map((file) => `  ${path('mail', file)}`),
      '',
    ];
    if (!flags.console) return print({ folder, mails: files, jobs }, [whereMailIs, whatNext(path(), ignored)]);
    say([whereMailIs, `Log in with the password ${password} and press Ctrl-C here when you are done.`]);
    await openConsole(flags.port);
  } finally {
    await server.close();
  }
}

function whatNext(folder: string, ignored: string[]): Text {
  const offpeak = commandFrom(process.cwd());
  const steps = [
    ['Why the rest waits:', 'status'],
    ['Which lines failed:', 'jobs show 3'],
    ['Raise the limit:', 'profile set message default --max-per-hour 100'],
    ['See it in a browser:', 'demo --console'],
  ];
  const rows = [
    ...(folder ? [['Go to its folder:', `cd ${shellWord(folder)}`]] : []),
    ...(ignored.length > 0 ? [['Put your settings aside:', `unset ${ignored.map(shellWord).join(' ')}`]] : []),
    ...steps.map(([purpose, args]) => [purpose, `${offpeak} ${args}`]),
  ];
  return ['Try next:', rows.map(([purpose = '', command]) => `  ${purpose.padEnd(25)} ${command}`)];
}

/** Where npx would not find this copy, it would fetch another. */
function commandFrom(folder: string): string {
  for (let parent = folder; parent !== dirname(parent); parent = dirname(parent)) {
    if (existsSync(join(parent, 'node_modules', '.bin', 'offpeak'))) return 'npx offpeak';
  }
  const bin = join(packageFolder(), 'dist', 'invokers', 'offpeak.js');
  return `node ${shellWord(folder.startsWith(packageFolder() + sep) ? relative(folder, bin) : bin)}`;
}

async function openConsole(port: number | undefined): Promise<void> {
  const { serveConsole } = await import('./serve.js');
  const signal = stopSignal();
  await withInstallation((installation) =>
    Promise.all([serveConsole(installation, { port, signal }), installation.offpeak.work({ signal })]),
  );
}
