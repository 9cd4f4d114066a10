import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir, userInfo } from 'node:os';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { asPlainUser, findProgram, freePort, LOOPBACK, startServer } from './server-process.js';

const PASSWORD = 'made-up/pass#word';

export const canRunDovecot = Boolean(findProgram('dovecot'));

/** Starts a Dovecot of its own on loopback, without root, which serves one Maildir over IMAP. */
export async function startDovecot(maildir: string) {
  const [folder, port] = [await mkdtemp(join(tmpdir(), 'offpeak-dovecot-')), await freePort()];
  const user = process.getuid?.() === 0 ? 'nobody' : userInfo().username;
  const group = execFileSync('id', ['-gn', user], { encoding: 'utf8' }).trim();
  const settings = `
base_dir = ${folder}/run
state_dir = ${folder}/state
log_path = ${folder}/log
protocols = imap
listen = ${LOOPBACK}
ssl = no
auth_failure_delay = 0
default_internal_user = ${user}
default_internal_group = ${group}
default_login_user = ${user}
first_valid_uid = 1
mail_location = maildir:${maildir}
passdb {
  driver = static
  args = "password=${PASSWORD}"
}
userdb {
  driver = static
  args = uid=${user} gid=${group} home=${folder}
}
service anvil {
  chroot =
}
service imap-login {
  chroot =
  inet_listener imap {
    port = ${port}
  }
}
`;
  await writeFile(join(folder, 'dovecot.conf'), settings);
  // It cannot open a socket as its log, so what it writes is passed on.
  const run = 'touch log; tail -f --pid=$$ log & exec "$0" -F -c "$PWD/dovecot.conf"';
  const server = await startServer('sh', ['-c', run, findProgram('dovecot')!], {
    ...asPlainUser(folder),
    ready: /starting up/,
  });
  return {
    url: (password = PASSWORD) => `imap://bounces:${encodeURIComponent(password)}@${LOOPBACK}:${port}/INBOX`,
    async stop() {
      await server.end('SIGTERM');
      await rm(folder, { recursive: true, force: true });
    },
  };
}
