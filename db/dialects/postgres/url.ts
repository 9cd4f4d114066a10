import type { ConnectionOptions } from 'node:tls';
import { invalidUrl } from '../invalid-url.js';
import { readPem } from '../read-pem.js';

interface Server {
  host: string;
  port: number;
  username?: string;
  password?: string;
  database: string;
  schema?: string;
  /** Each way to connect, in the order in which to try them. `false` is without TLS. */
  tls: (ConnectionOptions | false)[];
  channelBinding: string;
  /** For `pg`. */
  settings: { application_name: string; connectionTimeoutMillis: number; options?: string };
}

const OPTIONS = [
  ...['host', 'port', 'user', 'password', 'dbname', 'schema', 'options', 'application_name', 'connect_timeout'],
  ...['sslmode', 'ssl', 'sslaccept', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword', 'channel_binding'],
];
/** They ask for what Offpeak does anyway, or only label the URL. */
const NEEDLESS =
  /^(pgbouncer=|supa=|uselibpqcompat=|statement_cache_size=|gssencmode=(disable|prefer)$|target_session_attrs=(any|read-write|primary)$)/;

/** libpq's modes from the laxest to the strictest, each with the spellings of `pg` and Prisma. */
const MODES = [
  ['disable', 'false', '0'],
  ['allow'],
  ['prefer'],
  ['require', 'no-verify', 'accept_invalid_certs'],
  ['verify-ca'],
  ['verify-full', 'true', '1', 'strict'],
];
const [DISABLE, ALLOW, PREFER, REQUIRE, VERIFY_CA, VERIFY_FULL] = [0, 1, 2, 3, 4, 5];
const USE_A_MODE = 'Use sslmode=disable, allow, prefer, require, verify-ca or verify-full.';

/** Reads a URL as libpq does. */
export function parseUrl(text: string): Server {
  if (!/^\w+:\/\//.test(text)) throw invalidUrl('has no // before its host');
  if (/^\w+:\/\/([^/?]*@)?[^/?@]*,[^/?@]*([/?]|$)/.test(text))
    throw invalidUrl('names several hosts', 'Name the primary.');
  let url: URL, parts: string[];
  try {
    // For a socket, libpq takes a user with no host.
    url = new URL(text.replace(/^([^/]*\/\/[^/]*@)\//, '$1localhost/'));
    parts = [url.username, url.password, url.pathname.slice(1), url.hostname].map(decodeURIComponent);
  } catch {
    throw invalidUrl('cannot be read; percent-encode any / # ? or % in the password');
  }
  for (const [name, value] of url.searchParams) {
    if (OPTIONS.includes(name) || NEEDLESS.test(`${name}=${value}`)) continue;
    if (/^(connection_limit|pool_timeout)$/.test(name)) {
      throw invalidUrl(`has Prisma's option ${name}`, "Take it out: the pool's size follows the queues' concurrency.");
    }
    // The name is not repeated: it may be the rest of a password with a ? in it.
    throw invalidUrl('has an unknown option', `It takes ${OPTIONS.join(', ')}.`);
  }
  const given = Object.fromEntries(url.searchParams);
  const [username, password, path, hostname] = parts;
  const database = given.dbname ?? path;
  if (!database) throw invalidUrl('names no database');
  const host = (given.host ?? (hostname || 'localhost')).replace(/^\[|\]$/g, '');
  const channelBinding = given.channel_binding ?? 'prefer';
  if (!['disable', 'prefer', 'require'].includes(channelBinding)) {
    throw invalidUrl('has an unknown value for channel_binding', 'Use disable, prefer or require.');
  }
  return {
    host,
    port: wholeNumber('port', given.port ?? (url.port || '5432')),
    username: given.user ?? username,
    password: given.password ?? password,
    database,
    schema: given.schema,
    // A socket has no TLS.
    tls: host.startsWith('/') ? [false] : readTls(given, host),
    channelBinding,
    settings: {
      application_name: given.application_name ?? 'offpeak',
      connectionTimeoutMillis: wholeNumber('connect_timeout', given.connect_timeout ?? '30') * 1000,
      options: given.options,
    },
  };
}

function wholeNumber(name: string, text: string): number {
  if (!/^\d+$/.test(text)) throw invalidUrl(`has a ${name} that is not a whole number`);
  return Number(text);
}

function readTls(given: Record<string, string>, host: string): Server['tls'] {
  const file = (name: string): string | undefined => given[name] && readPem(name, given[name]);
  const usesSystem = given.sslrootcert === 'system';
  let [ca, cert] = [usesSystem ? undefined : file('sslrootcert'), file('sslcert')];
  const key = file('sslkey');
  // With no key, it is Prisma's name for the CA.
  if (cert && !key && !ca) [ca, cert] = [cert, undefined];
  if (!cert !== !key) throw invalidUrl('has half a client certificate', 'Give sslcert and sslkey.');

  const named = [given.sslmode ?? process.env.PGSSLMODE, given.ssl, given.sslaccept].filter(
    (word) => word !== undefined,
  );
  const modes = named.map((word) => MODES.findIndex((spellings) => spellings.includes(word)));
  if (modes.includes(-1)) throw invalidUrl('has an unknown TLS mode', USE_A_MODE);
  if (usesSystem) modes.push(VERIFY_FULL);
  if (ca ?? cert) modes.push(ca ? VERIFY_CA : REQUIRE);
  const mode = modes.length > 0 ? Math.max(...modes) : PREFER;
  if (mode === DISABLE) return [false];
  if (modes.includes(DISABLE)) throw invalidUrl('both turns TLS off and sets it up', USE_A_MODE);
  if (mode === VERIFY_CA && !ca) throw invalidUrl('names no CA to verify with', 'Add sslrootcert=FILE.');

  // `pg` names no host to Node for an IP address, and Node would then check for "localhost".
  const tls: ConnectionOptions = {
    host,
    ca,
    cert,
    key,
    passphrase: given.sslpassword,
    rejectUnauthorized: mode > REQUIRE,
  };
  if (mode === VERIFY_CA) tls.checkServerIdentity = () => undefined;
  return mode === ALLOW ? [false, tls] : mode === PREFER ? [tls, false] : [tls];
}
