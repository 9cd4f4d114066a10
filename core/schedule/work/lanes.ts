import { INBOX, readDueTypes } from '../../../db/queries/due-types.js';
import { emptyInbox } from '../../jobs/inbox/empty-inbox.js';
import type { Runtime } from '../../runtime/runtime.js';
import { Lane } from './lane.js';
import type { Steps } from './steps.js';

/** With the housekeeping, an idle worker then sends fewer than 20 queries a second. */
const POLL_MS = 65;

/** Looks for work of all task types and the inbox with one query, and starts their cycles. It does not wait for those to end. */
export async function runLanes(runtime: Runtime, steps: Steps, signal: AbortSignal): Promise<void> {
  const lanes = [...runtime.clients].map(([name, client]) => ({ name, lane: new Lane(runtime, client) }));
  const names = lanes.map(({ name }) => name);
  let hasNews: boolean;
  let timer: NodeJS.Timeout | undefined;
  let wake = (): void => undefined;
  const lookSoon = (): void => {
    hasNews = true;
    wake();
  };
  signal.addEventListener('abort', lookSoon, { once: true });
  const listening = lanes.length > 0 && runtime.database.listen(lookSoon, signal);
  while (lanes.length > 0 && !signal.aborted) {
    hasNews = false;
    const due = await steps.attempt('look for work', () =>
      readDueTypes(runtime.database.sql, runtime.clock.now(), names),
    );
    if (due?.has(INBOX)) {
      void steps.attempt('inbox', async () => (await emptyInbox(runtime, () => signal.aborted)) && lookSoon());
    }
    for (const { name, lane } of due ? lanes : []) {
      const edition = due?.get(name);
      if (!lane.wantsTurn(edition)) continue;
      void steps.attempt(`cycle of ${name}`, async () => (await lane.takeTurn(edition, signal)) && lookSoon());
    }
    if (signal.aborted) break;
    // What was heard during the look may have come too late for it.
    await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), hasNews ? 1 : POLL_MS)));
    clearTimeout(timer);
  }
  await listening;
}
