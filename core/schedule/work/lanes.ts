import { INBOX, readDueTypes } from '../../../db/queries/due-types.js';
import { emptyInbox } from '../../jobs/inbox/empty-inbox.js';
import type { Runtime } from '../../runtime/runtime.js';
import { Lane } from './lane.js';
import type { Steps } from './steps.js';

/** The wait between looks for work doubles from the first to the second while there is none. */
const POLL_MS = { busy: 25, idle: 750 };

/** Looks for work of all task types and the inbox with one query, and starts their cycles. It does not wait for those to end. */
export async function runLanes(runtime: Runtime, steps: Steps, signal: AbortSignal): Promise<void> {
  const lanes = [...runtime.clients].map(([name, client]) => ({ name, lane: new Lane(runtime, client) }));
  const names = lanes.map(({ name }) => name);
  let waitMs = POLL_MS.busy;
  let timer: NodeJS.Timeout | undefined;
  let wake = (): void => undefined;
  const lookSoon = (): void => {
    waitMs = POLL_MS.busy;
    wake();
  };
  signal.addEventListener('abort', lookSoon, { once: true });
  const listening = lanes.length > 0 && runtime.database.listen(lookSoon, signal);
  while (lanes.length > 0 && !signal.aborted) {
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
    await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), waitMs)));
    clearTimeout(timer);
    waitMs = Math.min(waitMs * 2, POLL_MS.idle);
  }
  await listening;
}
