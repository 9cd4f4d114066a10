import type { Offpeak } from '../../../core/index.js';
import { mailSecret } from '../mail-secret.js';
import { deleteSuppression, insertSuppressions, readSuppressions } from '../suppression/suppression-store.js';
import { openToken, sealToken, type Subscriber } from './token.js';

/** `left` is by their own link, which can undo it. `stopped` is for any other reason. */
export type Standing = 'subscribed' | 'left' | 'stopped';

const REASON = 'unsubscribed';

/** Makes an installation's tokens, and does what their bearers ask. */
export class UnsubscribeLinks {
  readonly #keyOnce = mailSecret(() => this.offpeak.sql(), 'unsubscribe');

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
}
