import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Option, type Command } from 'commander';
import { Access } from '../../admin/access/access.js';
import { describePassword } from '../../admin/access/password.js';
import { RIGHTS, variableOf } from '../../admin/access/rights.js';
import { handlerFor } from '../../admin/create-admin.js';
import { parseOptions } from '../../admin/options.js';
import { withInstallation, type Installation } from '../installation/installation.js';
import { setting } from '../installation/settings.js';
import { messageOf, SettingsError, UsageError } from '../terminal/exit.js';
import { integer } from '../terminal/option-values.js';
import { print, warn } from '../terminal/output.js';
import { stopSignal } from '../terminal/stop-signal.js';

const DEFAULT_PORT = 7070;
const GUESSABLE_BELOW = 16;
const GRACE_MS = 5000;

interface Flags {
  port?: number;
  host?: string;
  newPassword?: boolean;
  unsubscribeOnly?: boolean;
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('serve the web console and the HTTP API until stopped; it runs no tasks')
    .option('--port <n>', `the port, or 0 for any free one (default: ${DEFAULT_PORT})`, integer)
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1, this machine only)')
    .option('--new-password', 'replace the generated password, and print the new one')
    .addOption(
      new Option('--unsubscribe-only', 'serve only the unsubscribe links of mailings').conflicts('newPassword'),
    )
    .action((flags: Flags) => {
      const signal = stopSignal();
      return withInstallation((installation) => serveConsole(installation, { ...flags, signal }));
    });
}

/** Prints the URL, and resolves when the server has closed after the signal. */
export async function serveConsole(
  { offpeak }: Installation,
  options: Flags & { password?: string; signal: AbortSignal },
): Promise<void> {
  const { port = DEFAULT_PORT, host = '127.0.0.1', password = setting('ADMIN_PASSWORD'), signal } = options;
  if (port < 0 || port > 65_535) throw new UsageError(`There is no port ${port}. Give one from 0 to 65535.`);
  // To Node an empty host means every address, and a script's unset variable must not open the console to all.
  if (!host.trim()) throw new UsageError('--host needs an address, such as 127.0.0.1.');
  if (options.newPassword && password) {
    throw new UsageError('The password is OFFPEAK_ADMIN_PASSWORD. Change that, or unset it to have one generated.');
  }
  const settings = parseOptions({ password });
  const access = options.unsubscribeOnly ? undefined : new Access(offpeak, settings);
  const server = createServer(handlerFor(offpeak, access));
  const { address, family, port: bound } = await listen(server, port, host);
  try {
    // Only now, so that a start that fails does not use up the one time that the password is shown.
    const generated = await (options.newPassword ? access?.password?.replace() : access?.password?.generateIfAbsent());
    const url = `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}/`;
    print({ url, password: generated }, [
      access ? `The console is at ${url}` : `Unsubscribe links are served at ${url}`,
      generated && describePassword(generated),
    ]);
    if (!/^(127\.|::1$)/.test(address)) warn('Other machines can reach it, without encryption. Put HTTPS in front.');
    for (const right of access ? RIGHTS : []) {
      const token = right === 'full' ? settings.token : settings.tokens?.[right];
      if (!token || token.length >= GUESSABLE_BELOW) continue;
      warn(`${variableOf(right)} is short enough to guess. Make one with: openssl rand -hex 24`);
    }
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await close(server);
  }
}

async function listen(server: Server, port: number, host: string): Promise<AddressInfo> {
  try {
    await once(server.listen(port, host), 'listening');
    return server.address() as AddressInfo;
  } catch (error) {
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw new SettingsError(
      inUse
        ? `Port ${port} is in use. Choose another with --port.`
        : `Cannot listen on ${host}, port ${port}: ${messageOf(error)}. Check --host and --port.`,
    );
  }
}

/** Requests under way get a moment to finish. */
async function close(server: Server): Promise<void> {
  const timer = setTimeout(() => server.closeAllConnections(), GRACE_MS);
  await once(server.close(), 'close');
  clearTimeout(timer);
}
