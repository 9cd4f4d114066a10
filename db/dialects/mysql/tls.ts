import { isIP, type Socket } from 'node:net';
import type { Connection, ConnectionOptions, SslOptions } from 'mysql2';
import { loadLibrary } from '../../load-library.js';

/** The modes of the `mysql` client. */
export type TlsMode = 'DISABLED' | 'PREFERRED' | 'REQUIRED' | 'VERIFY_CA' | 'VERIFY_IDENTITY';

export interface Tls {
  mode: TlsMode;
  /** Certificates and ciphers. */
  options?: SslOptions;
}

interface Insides {
  stream: Socket & { _host?: string };
  serverCapabilityFlags: number;
}

interface Library {
  createConnection(options: ConnectionOptions): Connection;
  ConnectionConfig: new (options: ConnectionOptions) => { ssl: SslOptions };
}

const OFFERS_TLS = 0x800;

const loadMysql = (): Library => loadLibrary('mysql2') as Library;

/** As the `mysql` client does, which takes a socket to be safe. */
export function defaultTls(socketPath: string | undefined): Tls {
  return { mode: socketPath ? 'DISABLED' : 'PREFERRED' };
}

/** What mysql2 does with an application's `ssl` option. A string names one of its bundles of CAs. */
export function applicationsTls(ssl: SslOptions | string | true): Tls {
  const options = new (loadMysql().ConnectionConfig)({ ssl: ssl === true ? {} : ssl }).ssl;
  if (!options.rejectUnauthorized) return { mode: 'REQUIRED', options };
  return { mode: options.verifyIdentity ? 'VERIFY_IDENTITY' : 'VERIFY_CA', options };
}

/** mysql2 in one of these modes, for Sequelize's `dialectModule` option. */
export function mysqlWith({ mode, options }: Tls): object {
  const library = loadMysql();
  const verifyIdentity = mode === 'VERIFY_IDENTITY';
  const rejectUnauthorized = verifyIdentity || mode === 'VERIFY_CA';
  const ssl = mode === 'DISABLED' ? undefined : { ...options, rejectUnauthorized, verifyIdentity };
  // Without TLS, a first login encrypts the password with a key that the server sends. That trusts the server no more
  // than an unverified certificate does.
  const login = { ssl, allowPublicKeyRetrieval: !rejectUnauthorized };
  return {
    createConnection(config: ConnectionOptions): Connection {
      const connection = library.createConnection({ ...config, ...login });
      const inside = connection as unknown as Insides;
      // mysql2 names no host to Node for an IP address. Node then checks the socket's, or else "localhost".
      if (isIP(config.host ?? '')) inside.stream._host = config.host;
      // The server's greeting decides. Trying TLS first would log an aborted connection at each run of cron.
      if (mode === 'PREFERRED') {
        const get = (): SslOptions | undefined => (inside.serverCapabilityFlags & OFFERS_TLS ? ssl : undefined);
        Object.defineProperty(connection.config, 'ssl', { get });
      }
      return connection;
    },
  };
}

/** What to do about an error of mysql2, if it is one of TLS. */
export function tlsAdvice({ mode }: Tls, code: string | undefined): string | undefined {
  if (code === 'HANDSHAKE_NO_SSL_SUPPORT') return 'Turn TLS on in the server, or take the TLS options out of the URL.';
  if (code !== 'HANDSHAKE_SSL_ERROR') return undefined;
  if (mode === 'PREFERRED' || mode === 'REQUIRED') return 'To connect without TLS, use ssl-mode=DISABLED in the URL.';
  return (
    "Give the server's CA in the URL as ssl-ca=FILE. With ssl-mode=VERIFY_CA the host's name is not checked, " +
    'and with ssl-mode=REQUIRED alone, nothing is.'
  );
}
