import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdir, mkdtemp, readdir, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { findProgram, freePort, LOOPBACK } from './server-process.js';

export const POSTFIX_LOGIN = { user: 'registry', pass: 'made-up-password' };

const isRoot = process.getuid?.() === 0;
/** Postfix starts only as root. In CI, sudo has already been needed to install it. */
export const canRunPostfix = Boolean(
  findProgram('postfix') && findProgram('saslpasswd2') && (isRoot || process.env.CI),
);

// There is no smtp client among these, so no mail can leave the machine.
const SERVICES = `
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
proxymap unix - - n - - proxymap
anvil unix - - n - 1 anvil
virtual unix - n n - - virtual
postlog unix-dgram n - n - 1 postlogd
`;

// It stops the server when its input closes, so also when the tests are killed.
const RUN = `
set -e; PATH=$PATH:/usr/sbin; cd "$0"
trap 'postfix -c "$0/etc" abort || true; cd /; rm -rf "$0"' EXIT
printf %s "$2" | saslpasswd2 -p -c -f "$0/sasldb" -u mail.example.edu "$1"
chown -R root: . && chown postfix data sasldb && chown "$3" mail
postfix -c "$0/etc" start || { cat log >&2; exit 1; }
echo started; read -r line || true
`;

/**
 * Starts a Postfix of its own on loopback, with a port for each of `listeners` and that one's smtpd settings.
 * It takes mail for example.edu, and for any domain after a login, and puts it all into one folder.
 * But an address that begins with "gone" does not exist, and bounces@ has a Maildir of its own.
 */
export async function startPostfix<Name extends string>(listeners: Record<Name, Record<string, string | number>>) {
  const folder = await mkdtemp(join(tmpdir(), 'offpeak-postfix-'));
  await chmod(folder, 0o755);
  for (const name of ['etc/sasl', 'queue', 'data', 'mail']) await mkdir(join(folder, name), { recursive: true });
  const uid = isRoot ? 65534 : process.getuid!();
  const ports = {} as Record<Name, number>;
  let services = SERVICES;
  for (const name of Object.keys(listeners) as Name[]) {
    ports[name] = await freePort();
    const options = Object.entries(listeners[name]).map(([key, value]) => ` -o ${key}=${value}`);
    services += `${LOOPBACK}:${ports[name]} inet n - n - - smtpd${options.join('')}\n`;
  }
  await writeFile(join(folder, 'etc/master.cf'), services);
  await writeFile(join(folder, 'etc/mailboxes'), '/^bounces[+@]/ bounces/\n!/^gone/ inbox/\n');
  await writeFile(join(folder, 'etc/main.cf'), mainSettings(folder, uid));
  await writeFile(
    join(folder, 'etc/sasl/smtpd.conf'),
    `pwcheck_method: auxprop\nauxprop_plugin: sasldb\nmech_list: PLAIN LOGIN\nsasldb_path: ${folder}/sasldb\n`,
  );

  const command = ['sh', '-c', RUN, folder, POSTFIX_LOGIN.user, POSTFIX_LOGIN.pass, String(uid)];
  const [program, ...args] = isRoot ? command : ['sudo', ...command];
  const child = spawn(program, args, { detached: isRoot });
  const [errors, exited] = [text(child.stderr), once(child, 'exit')];
  const started = await Promise.race([once(child.stdout, 'data').then(() => true), exited.then(() => false)]);
  if (!started) throw new Error(`Postfix did not start:\n${await errors}`);

  return {
    ports,
    bounceMaildir: join(folder, 'mail/bounces'),
    /** The envelope recipients of the mail that has been delivered, sorted. */
    async delivered() {
      const inbox = join(folder, 'mail/inbox/new');
      const names = await readdir(inbox).catch(() => []);
      const mails = await Promise.all(names.map((name) => readFile(join(inbox, name), 'utf8')));
      return mails.map((mail) => /^Delivered-To: (.*)$/m.exec(mail)![1]).toSorted();
    },
    async stop() {
      child.stdin.end();
      await exited;
    },
  };
}

function mainSettings(folder: string, uid: number): string {
  return `
compatibility_level = 3.6
queue_directory = ${folder}/queue
data_directory = ${folder}/data
maillog_file = ${folder}/log
maillog_file_prefixes = ${folder}
cyrus_sasl_config_path = ${folder}/etc/sasl
myhostname = mail.example.edu
inet_interfaces = ${LOOPBACK}
inet_protocols = ipv4
smtpd_peername_lookup = no
smtp_dns_support_level = disabled
mydestination =
mynetworks =
alias_maps =
alias_database =
in_flow_delay = 0
smtpd_error_sleep_time = 0
smtpd_client_event_limit_exceptions =
smtpd_sasl_auth_enable = yes
smtpd_sasl_local_domain = $myhostname
smtpd_relay_restrictions = permit_sasl_authenticated, reject_unauth_destination
default_transport = virtual
virtual_mailbox_domains = example.edu
virtual_mailbox_base = ${folder}/mail
virtual_mailbox_maps = regexp:${folder}/etc/mailboxes
virtual_uid_maps = static:${uid}
virtual_gid_maps = static:${uid}
`;
}
