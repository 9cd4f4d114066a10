import { spawn } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Script, type Exit } from '../support/child-process.js';
import { test as base } from '../support/fixtures.js';
import { startSmtpServer, type TestSmtpServer } from '../support/smtp-server.js';
import { testBuild } from '../support/test-build.js';

/** The package whose command is run. */
export const ROOT = testBuild();
export const BIN = join(ROOT, 'dist/invokers/offpeak.js');

/** The real command, in the test's `directory` and on its `database`. */
interface CommandLine {
  /** The whole environment of the commands that follow. */
  env: NodeJS.ProcessEnv;
  start(...args: string[]): Script;
  run(...args: string[]): Promise<Exit>;
  /** Expects success, and returns what was printed. */
  text(...args: string[]): Promise<string>;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Tests say what they expect of it.
  json(...args: string[]): Promise<any>;
  write(file: string, content: string | Uint8Array): Promise<void>;
}

export const test = base.extend<{ cli: CommandLine; smtp: TestSmtpServer }>({
  cli: async ({ directory, database }, use) => {
    const started: Script[] = [];
    const cli: CommandLine = {
      env: { OFFPEAK_DATABASE_URL: database, OFFPEAK_TIME_ZONE: 'UTC' },
      start: (...args) => {
        const child = spawn(process.execPath, [BIN, ...args], { cwd: directory, env: cli.env });
        child.stdin.end();
        started.push(new Script(child));
        return started.at(-1)!;
      },
      run: (...args) => cli.start(...args).exited,
      text: async (...args) => {
        const { code, stdout, stderr } = await cli.run(...args);
        expect(code, `offpeak ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
        return stdout;
      },
      json: async (...args) => JSON.parse(await cli.text(...args, '--json')),
      write: (file, content) => writeFile(join(directory, file), content),
    };
    await use(cli);
    await Promise.all(started.map((script) => script.kill()));
  },

  /** A real mail server that `cli` is set to send through. */
  smtp: async ({ cli }, use) => {
    const server = await startSmtpServer();
    Object.assign(cli.env, { OFFPEAK_SMTP_URL: server.url, OFFPEAK_MAIL_FROM: 'registry@example.edu' });
    await use(server);
    await server.close();
  },
});
