import { join } from 'node:path';
import { defineMeasure, type Contender, type Sample, type Target } from '../measure.js';
import { runStep } from '../run-node.js';
import { OFFPEAK_STORES, type Store } from '../servers.js';
import { withSmtpServer } from '../smtp-sink.js';

const STEPS = ['enqueue', 'send', 'send as the command'] as const;

export const manyDomains = defineMeasure({
  title: 'Memory while enqueueing a mailing to many domains, and sending its first mails under a limit for each',
  sizes: { messages: 1_000_000, domains: 50_000, sent: 100_000 },
  quickSizes: { messages: 5_000, domains: 500, sent: 100 },
  rounds: 1,
  contenders: (sizes, servers) => {
    const writeRecipients = async (): Promise<string> => {
      const file = join(await servers.directory(), 'recipients.csv');
      await runStep('offpeak-domains', 'write', { file, ...sizes });
      return file;
    };
    const enqueue = async (url: string): Promise<Sample> =>
      runStep('offpeak-domains', 'enqueue', { url, file: await servers.once('recipients', writeRecipients), ...sizes });
    const send = (input: object): Promise<Sample> =>
      withSmtpServer(sizes.sent, (smtp) => runStep('offpeak-domains', 'send', { smtp, ...sizes, ...input }));
    const runAll = (store: Store): Promise<Record<(typeof STEPS)[number], Sample>> =>
      servers.withDatabase(store, async ({ url }) => ({
        enqueue: { ...(await enqueue(url)), tasks: sizes.messages },
        send: await send({ url, before: 0 }),
        'send as the command': await send({ url, before: sizes.sent, asCommand: true }),
      }));

    const contenders: Record<string, Contender> = {};
    for (const store of OFFPEAK_STORES) {
      for (const step of STEPS) {
        let round = 0;
        contenders[`Offpeak on ${store}, ${step}`] = async () =>
          (await servers.once(`domains ${store} ${round++}`, () => runAll(store)))[step];
      }
    }
    return contenders;
  },
  targets: OFFPEAK_STORES.flatMap((store) =>
    STEPS.map((step): Target => ({ kind: 'memory', of: `Offpeak on ${store}, ${step}`, must: 150 })),
  ),
});
