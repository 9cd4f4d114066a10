import type pg from 'pg';
import { loadLibrary } from '../../load-library.js';
import { OffpeakError } from '../../offpeak-error.js';

/** `pg` for Sequelize's `dialectModule` option, which passes on no `channel_binding` itself. */
export function loadPg(channelBinding: string): object {
  const library = requirePg();
  class Client extends library.Client {
    constructor(config: pg.ClientConfig) {
      const more = { enableChannelBinding: channelBinding !== 'disable', keepAlive: true };
      // If the server's host vanishes, the system would otherwise notice after two hours.
      super({ ...config, ...more, keepAliveInitialDelayMillis: 10_000 });
      if (channelBinding === 'require') requireBinding(this.connection);
    }
  }
  return Object.create(library, { Client: { value: Client } }) as object;
}

function requirePg(): typeof pg {
  try {
    return loadLibrary('pg') as typeof pg;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    throw new OffpeakError('DRIVER_MISSING', 'PostgreSQL needs the package "pg". Install it with: npm install pg');
  }
}

/** `pg` binds if the server offers to, and otherwise goes on without. These listeners come before its own. */
function requireBinding(connection: pg.Connection): void {
  let isBound = false;
  const check = (): void => {
    if (isBound) return;
    connection.removeAllListeners('readyForQuery');
    connection.stream.destroy(new Error('the URL has channel_binding=require, but the server did not offer it'));
  };
  connection.on('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    isBound = mechanisms.includes('SCRAM-SHA-256-PLUS') && 'encrypted' in connection.stream;
  });
  for (const kind of ['SASL', 'CleartextPassword', 'MD5Password', 'Ok']) connection.on(`authentication${kind}`, check);
}
