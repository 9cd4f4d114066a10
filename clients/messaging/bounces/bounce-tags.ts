import { createHmac } from 'node:crypto';
import type { Sql } from '../../../core/index.js';
import { mailSecret } from '../mail-secret.js';

export const TAG = '{tag}';
/** In lower case, since some servers fold an address. */
const WRITTEN_TAG = /op(\d{1,15})\.([0-9a-f]{16})/g;

/** Names a task in its envelope sender, in a way that cannot be guessed from another's. */
export class BounceTags {
  readonly #key: () => Promise<Buffer>;

  constructor(sql: () => Sql) {
    this.#key = mailSecret(sql, 'bounce-tag');
  }

  async fill(address: string, taskId: number): Promise<string> {
    return address.includes(TAG) ? address.replace(TAG, `op${taskId}.${await this.#sign(taskId)}`) : address;
  }

  /** The task of the first true tag in a text. */
  async find(text: string): Promise<number | undefined> {
    for (const [, id, signature] of text.matchAll(WRITTEN_TAG)) {
      if (signature === (await this.#sign(Number(id)))) return Number(id);
    }
    return undefined;
  }

  async #sign(taskId: number): Promise<string> {
    return createHmac('sha256', await this.#key())
      .update(String(taskId))
      .digest('hex')
      .slice(0, 16);
  }
}
