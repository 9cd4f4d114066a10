import { defineMeasure, smallEnough, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, type Store } from '../servers.js';
import { withSmtpServer } from '../smtp-sink.js';

export const mail = defineMeasure({
  title: 'Sending mail to a local SMTP server',
  sizes: { messages: 3_000, connections: 5, concurrency: 5 },
  quickSizes: { messages: 100, connections: 5, concurrency: 5 },
  rounds: 3,
  contenders: (sizes, servers) => {
    const throughOffpeak = (store: Store) => () =>
      withSmtpServer(sizes.messages, (smtp) =>
        servers.withDatabase(store, async ({ url }) => {
          await runStep('offpeak-mail', 'enqueue', { url, smtp, ...sizes });
          return runStep('offpeak-mail', 'send', { url, smtp, ...sizes });
        }),
      );
    return {
      ...Object.fromEntries(OFFPEAK_STORES.map((store) => [`Offpeak on ${store}`, throughOffpeak(store)])),
      'nodemailer pool': () =>
        withSmtpServer(sizes.messages, (smtp) => runStep('nodemailer', 'send', { smtp, ...sizes })),
    };
  },
  targets: OFFPEAK_STORES.flatMap((store): Target[] => [
    { kind: 'speed', of: `Offpeak on ${store}`, against: 'nodemailer pool', must: 0.8, aim: 0.95 },
    smallEnough(`Offpeak on ${store}`),
  ]),
});
