import * as z from 'zod';
import { Enrollment } from '../../clients/enrollment/index.js';
import { MessageQueue } from '../../clients/messaging/index.js';
import { defineQueue } from '../../core/index.js';

/** The application whose databases are kept in databases/. */
export function storedApplication({ smtp, run }) {
  const work = defineQueue({ name: 'work', schema: z.object({ name: z.string(), due: z.date().optional() }), run });
  const mail = new MessageQueue({ smtp, from: 'registry@example.edu', concurrency: 1 });
  const enrollment = new Enrollment({ mail });
  // Since 1.1.0.
  const sync = defineQueue({
    name: 'sync',
    schema: z.object({ tenant: z.string() }),
    groupBy: ({ tenant }) => tenant,
    fair: true,
    spends: { calls: 2 },
    subscribes: ['signup'],
    profile: [{ perGroup: { maxPer: { '2h': 1 } } }],
    run: ({ data }) => ({ synced: data.tenant }),
  });
  const quotas = [{ name: 'calls', profile: [{ maxPerDay: 100 }] }];
  return { work, mail, enrollment, sync, quotas, queues: [work, sync, ...enrollment.queues, mail] };
}
