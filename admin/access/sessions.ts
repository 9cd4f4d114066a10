import { createHmac, randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { parse as parseCookies } from 'hono/utils/cookie';
import type { Offpeak } from '../../core/index.js';
import { HOUR, SECOND } from '../../core/model/time.js';
import { readSetting, writeSetting } from '../../db/queries/settings.js';
import type { Password } from './password.js';

const LIFETIME = 12 * HOUR;
const PREFIX = 'console.session.';

/** Logins, kept in the database so that they hold on every host and through a restart. */
export class Sessions {
  constructor(
    private readonly offpeak: Offpeak,
    private readonly password: Password,
  ) {}

  /** Returns the cookie to set. */
  async start(request: IncomingMessage, name: string): Promise<string> {
    const sql = this.offpeak.sql();
    const now = this.offpeak.now();
    // A value begins with its time of expiry, so that comparing text compares times.
    await sql.execute('DELETE FROM {settings} WHERE name LIKE ? AND value < ?', [`${PREFIX}%`, now.toISOString()]);
    const secret = randomBytes(32).toString('base64url');
    await writeSetting(sql, await this.#keyOf(secret), `${new Date(now.getTime() + LIFETIME).toISOString()} ${name}`);
    return this.#cookie(request, secret, LIFETIME);
  }

  async nameOf(request: IncomingMessage): Promise<string | undefined> {
    const secret = await this.#secretOf(request);
    const value = secret && (await readSetting(this.offpeak.sql(), await this.#keyOf(secret)));
    if (!value || value < this.offpeak.now().toISOString()) return undefined;
    return value.slice(value.indexOf(' ') + 1);
  }

  /** Returns the cookie to set. */
  async end(request: IncomingMessage): Promise<string> {
    const secret = await this.#secretOf(request);
    if (secret) await this.offpeak.sql().execute('DELETE FROM {settings} WHERE name = ?', [await this.#keyOf(secret)]);
    return this.#cookie(request, '', 0);
  }

  // A copy of the database gives nobody a cookie, and a new password leaves every old cookie without its row.
  async #keyOf(secret: string): Promise<string> {
    const fingerprint = await this.password.fingerprint();
    return PREFIX + createHmac('sha256', secret).update(fingerprint).digest('hex');
  }

  async #secretOf({ headers }: IncomingMessage): Promise<string | undefined> {
    return headers.cookie && parseCookies(headers.cookie)[await this.#cookieName()];
  }

  // Browsers share cookies between the ports of a host, where two installations may run.
  async #cookieName(): Promise<string> {
    return `offpeak_${(await this.offpeak.installationId()).slice(0, 8)}`;
  }

  // With no Path, the browser keeps it to the folder of the login page, wherever that is mounted.
  async #cookie({ socket, headers }: IncomingMessage, value: string, lifetime: number): Promise<string> {
    const secure = (socket as TLSSocket).encrypted || headers.origin?.startsWith('https:');
    const attributes = `Max-Age=${lifetime / SECOND}; HttpOnly; SameSite=Lax${secure ? '; Secure' : ''}`;
    return `${await this.#cookieName()}=${value}; ${attributes}`;
  }
}
