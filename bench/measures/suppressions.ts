import { defineMeasure, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, type Store } from '../servers.js';
import { withSmtpServer } from '../smtp-sink.js';

const NONE = (store: Store): string => `Offpeak on ${store}, no suppressions`;
const MANY = (store: Store): string => `Offpeak on ${store}, many suppressions`;

export const suppressions = defineMeasure({
  title: 'Sending mail beside many suppressions',
  sizes: { messages: 3_000, connections: 5, suppressions: 1_000_000 },
  quickSizes: { messages: 100, connections: 5, suppressions: 1_000 },
  rounds: 3,
  contenders: (sizes, servers) => {
    const beside = (store: Store, suppressions: number) => () =>
      withSmtpServer(sizes.messages, (smtp) =>
        servers.withDatabase(store, async ({ url }) => {
          const input = { url, smtp, ...sizes, suppressions };
          if (suppressions > 0) await runStep('offpeak-mail', 'suppress', input);
          await runStep('offpeak-mail', 'enqueue', input);
          return runStep('offpeak-mail', 'send', input);
        }),
      );
    return Object.fromEntries(
      OFFPEAK_STORES.flatMap((store) => [
        [NONE(store), beside(store, 0)],
        [MANY(store), beside(store, sizes.suppressions)],
      ]),
    );
  },
  targets: OFFPEAK_STORES.map((store): Target => ({ kind: 'time', of: MANY(store), against: NONE(store), must: 1.1 })),
});
