import type { SslOptions } from 'mysql2';
import { invalidUrl } from '../invalid-url.js';
import { readPem } from '../read-pem.js';
import { defaultTls, type Tls, type TlsMode } from './tls.js';

export interface Server {
  host?: string;
  port: number;
  username?: string;
  password?: string;
  database?: string;
  socketPath?: string;
  tls: Tls;
}

const OPTIONS = 'It takes socketPath, ssl-mode, ssl-ca, ssl-cert, ssl-key, sslaccept and ssl.';
const USE_A_MODE = 'Use ssl-mode=DISABLED, PREFERRED, REQUIRED, VERIFY_CA or VERIFY_IDENTITY.';

/** As the `mysql` client, libpq, Prisma and mysql2 spell them, from the laxest to the strictest. */
const SPELLINGS: Record<TlsMode, string[]> = {
  DISABLED: ['disabled', 'disable', 'false'],
  PREFERRED: ['preferred', 'prefer'],
  REQUIRED: ['required', 'require', 'acceptinvalidcerts'],
  VERIFY_CA: ['verifyca'],
  VERIFY_IDENTITY: ['verifyidentity', 'verifyfull', 'strict', 'true'],
};
const MODES = Object.keys(SPELLINGS) as TlsMode[];

const FILES = new Map<string, 'ca' | 'cert' | 'key'>([
  ['sslca', 'ca'],
  ['sslrootcert', 'ca'],
  ['sslcert', 'cert'],
  ['sslkey', 'key'],
]);

const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');

export function parseUrl(text: string): Server {
  if (!/^\w+:\/\//.test(text)) throw invalidUrl('has no // before its host');
  let url: URL, parts: string[];
  try {
    url = new URL(text);
    parts = [url.username, url.password, url.pathname.slice(1)].map(decodeURIComponent);
  } catch {
    throw invalidUrl('cannot be read; percent-encode any / # ? or % in the password');
  }
  const [username, password, database] = parts;
  if (!database) throw invalidUrl('names no database');
  const socketPath = url.searchParams.get('socketPath') ?? undefined;
  const tls = readTls(url.searchParams) ?? defaultTls(socketPath);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  return { host, port: Number(url.port || 3306), username, password, database, socketPath, tls };
}

function readTls(parameters: URLSearchParams): Tls | undefined {
  const modes = new Set<TlsMode>();
  const options: SslOptions = {};
  for (const [given, value] of parameters) {
    const name = plain(given);
    const file = FILES.get(name);
    if (file) options[file] = readPem(given, value);
    else if (name === 'ssl' && value.startsWith('{')) modes.add(readJson(value, options));
    else if (['ssl', 'sslmode', 'sslaccept'].includes(name)) modes.add(readMode(given, value));
    // The name is not repeated: it may be the rest of a password with a ? in it.
    else if (given !== 'socketPath' && given !== 'charset') throw invalidUrl('has an unknown option', OPTIONS);
  }
  // With no key, it is Prisma's name for the CA.
  if (options.cert && !options.key && !options.ca) [options.ca, options.cert] = [options.cert, undefined];
  if (!options.cert !== !options.key) throw invalidUrl('has half a client certificate', 'Give ssl-cert and ssl-key.');
  if (options.ca ?? options.cert) modes.add(options.ca ? 'VERIFY_CA' : 'REQUIRED');
  if (modes.has('DISABLED') && modes.size > 1) throw invalidUrl('both turns TLS off and sets it up', USE_A_MODE);
  const mode = MODES.findLast((one) => modes.has(one));
  if (mode === 'VERIFY_CA' && !options.ca) throw invalidUrl('names no CA to verify with', 'Add ssl-ca=FILE.');
  return mode && { mode, options };
}

function readMode(name: string, value: string): TlsMode {
  const mode = MODES.find((one) => SPELLINGS[one].includes(plain(value)));
  if (!mode) throw invalidUrl(`has an unknown value for ${name}`, USE_A_MODE);
  return mode;
}

/** Adds mysql2's own options to `options`, and returns the mode that they stand for. */
function readJson(text: string, options: SslOptions): TlsMode {
  try {
    Object.assign(options, JSON.parse(text));
  } catch {
    throw invalidUrl('has an ssl={…} that is not JSON', `A shell may have removed its quotes. ${USE_A_MODE}`);
  }
  if (options.rejectUnauthorized === false) return 'REQUIRED';
  // Any host can get a certificate from a public CA, so then its name counts.
  return (options.verifyIdentity ?? !options.ca) ? 'VERIFY_IDENTITY' : 'VERIFY_CA';
}
