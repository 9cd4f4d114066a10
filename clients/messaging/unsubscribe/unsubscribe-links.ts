import { randomBytes } from 'node:crypto';
import type { Offpeak } from '../../../core/index.js';
import { deleteSuppression, insertSuppressions, readSuppressions } from '../suppression/suppression-store.js';
import { openToken, sealToken, type Subscriber } from './token.js';

/** `left` is by their own link, which can undo it. `stopped` is for any other reason. */
export type Standing = 'subscribed' | 'left' | 'stopped';

const SECRET = 'unsubscribe';
const REASON = 'unsubscribed';

/** Makes an installation's tokens, and does what their bearers ask. */
export class UnsubscribeLinks {
  #key: Promise<Buffer> | undefined;

  constructor(private readonly offpeak: Offpeak) {}

  async tokenFor(subscriber: Subscriber): Promise<string> {
    return sealToken(await this.#keyOnce(), subscriber);
  }

  async open(token: string): Promise<Subscriber | undefined> {
    return openToken(await this.#keyOnce(), token);
  }

  async leave(subscriber: Subscriber): Promise<void> {
    const suppression = { ...subscriber, reason: REASON, createdAt: this.offpeak.now(), byLink: true };
    await insertSuppressions(this.offpeak.sql(), [suppression]);
  }

  /** What an admin or a complaint has stopped stays stopped. */
  async undo({ address, list }: Subscriber): Promise<void> {
    await deleteSuppression(this.offpeak.sql(), { addresses: [address], list, byLink: true });
  }

  async standing({ address, list }: Subscriber): Promise<Standing> {
    const [sql, addresses] = [this.offpeak.sql(), [address]];
    const stopping = (await readSuppressions(sql, { addresses })).filter((found) => (found.list ?? list) === list);
    if (stopping.length === 0) return 'subscribed';
    const own = await readSuppressions(sql, { addresses, list, byLink: true });
    return own.length === stopping.length ? 'left' : 'stopped';
  }

  #keyOnce(): Promise<Buffer> {
    return (this.#key ??= this.#readKey().catch((error: unknown) => {
      this.#key = undefined;
      throw error;
    }));
  }

  /** Hosts that race to make it agree on one. */
  async #readKey(): Promise<Buffer> {
    const sql = this.offpeak.sql();
    for (;;) {
      const text = 'SELECT secret FROM {offpeak_mail_secrets} WHERE name = ?';
      const [row] = await sql.query<{ secret: string }>(text, [SECRET]);
      if (row) return Buffer.from(row.secret, 'hex');
      await sql.execute('INSERT INTO {offpeak_mail_secrets} (name, secret) VALUES (?) {on conflict name keep}', [
        [SECRET, randomBytes(32).toString('hex')],
      ]);
    }
  }
}
