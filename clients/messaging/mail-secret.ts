import { randomBytes } from 'node:crypto';
import type { Sql } from '../../core/index.js';

/** A random key of the installation, made when first needed and then kept. */
export function mailSecret(sql: () => Sql, name: string): () => Promise<Buffer> {
  let key: Promise<Buffer> | undefined;
  return () =>
    (key ??= readSecret(sql(), name).catch((error: unknown) => {
      key = undefined;
      throw error;
    }));
}

/** Hosts that race to make it agree on one. */
async function readSecret(sql: Sql, name: string): Promise<Buffer> {
  for (;;) {
    const [row] = await sql.query<{ secret: string }>('SELECT secret FROM {offpeak_mail_secrets} WHERE name = ?', [
      name,
    ]);
    if (row) return Buffer.from(row.secret, 'hex');
    await sql.execute('INSERT INTO {offpeak_mail_secrets} (name, secret) VALUES (?) {on conflict name keep}', [
      [name, randomBytes(32).toString('hex')],
    ]);
  }
}
