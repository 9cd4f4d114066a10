import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Sql } from '../../../core/index.js';
import { keyOf, readSuppressions, type Suppression } from './suppression-store.js';

/** Asks the database about each mail as it is about to go. Mails that start together share one query. */
export class SuppressionCheck {
  #next: { addresses: string[]; found: Promise<Suppression[]> } | undefined;

  async find(sql: Sql, address: string, list: string | undefined): Promise<Suppression | undefined> {
    const { addresses, found } = (this.#next ??= this.#gather(sql));
    addresses.push(address);
    const own = (await found).filter((suppression) => keyOf(suppression.address) === keyOf(address));
    return own.find((suppression) => suppression.list === null) ?? own.find((suppression) => suppression.list === list);
  }

  #gather(sql: Sql): { addresses: string[]; found: Promise<Suppression[]> } {
    const addresses: string[] = [];
    const found = nextTurn().then(() => {
      this.#next = undefined;
      return readSuppressions(sql, { addresses });
    });
    return { addresses, found };
  }
}
