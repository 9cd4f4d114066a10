import { Enrollment } from '../../dist/clients/enrollment/index.js';
import { MessageQueue } from '../../dist/clients/messaging/index.js';
import { connect } from '../../dist/core/index.js';
import { collectAsTheCommandDoes, expectCount, runNamedStep, secondsFor } from './steps.js';

/** Times `work`, and adds what `check` returns once the clock has stopped. */
async function measure({ url, asLibrary }, work, check) {
  if (!asLibrary) collectAsTheCommandDoes();
  const mail = new MessageQueue();
  const enrollment = new Enrollment({ mail });
  const offpeak = await connect({ database: url, timeZone: 'UTC', queues: [mail, ...enrollment.queues] });
  let result;
  const seconds = await secondsFor(async () => (result = await work(enrollment)));
  const more = await check?.(result, enrollment, offpeak);
  await offpeak.close();
  return { seconds, ...more };
}

function expectEveryLine({ counts }, { lines, enrolled }) {
  expectCount('lines enrolled', counts.enrolled, enrolled);
  expectCount('lines that failed', counts.failed, lines - enrolled);
}

await runNamedStep({
  load: (input) =>
    measure(input, async (enrollment) => {
      for (const kind of ['students', 'sections']) await enrollment.load(kind, input[kind]);
    }),

  accept: (input) => measure(input, (enrollment) => enrollment.import(input.roster)),

  directly: (input) =>
    measure(
      input,
      (enrollment) => enrollment.importNow(input.roster),
      (summary) => expectEveryLine(summary, input),
    ),

  cycle: (input) =>
    measure(
      input,
      async ({ queues }) => {
        let started = 0;
        for (const queue of queues) started += (await queue.runCycle()).started;
        return started;
      },
      async (started, enrollment, offpeak) => {
        // A new database counts from 1.
        const { endedAt, counts } = await offpeak.jobs.get(1);
        if (endedAt) expectEveryLine(await enrollment.summary(1), input);
        else if (started === 0) throw new Error(`Stuck at ${JSON.stringify(counts)}.`);
        return { ended: endedAt !== null };
      },
    ),
});
