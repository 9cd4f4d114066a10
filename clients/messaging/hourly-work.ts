import type { Offpeak } from '../../core/index.js';
import type { Bounces } from './bounces/bounces.js';
import { indexRecipients } from './finding/recipient-index.js';

/** The smallest hosts give a script 100 seconds. What is left waits an hour. */
const BUDGET_MS = 40_000;
const ERRORS_SHOWN = 10;

/** Reads a sender's mailbox and, with `indexes`, adds to the index of recipients. Neither's failure stops the other. */
export async function doHourlyWork(
  offpeak: Offpeak,
  bounces: Bounces,
  indexes: boolean,
  stop?: AbortSignal,
): Promise<void> {
  const budget = new AbortController();
  const timer = setTimeout(() => budget.abort(), BUDGET_MS);
  const signal = stop ? AbortSignal.any([stop, budget.signal]) : budget.signal;
  const results = await Promise.allSettled([
    bounces.hasMailbox && readMailbox(bounces, signal),
    indexes && indexRecipients(offpeak.sql(), offpeak.now().getTime(), signal),
  ]);
  clearTimeout(timer);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}

async function readMailbox(bounces: Bounces, signal: AbortSignal): Promise<void> {
  const unread = (await bounces.readMailbox({ signal })).filter(({ error }) => error);
  if (unread.length === 0) return;
  const causes = unread.slice(0, ERRORS_SHOWN).map(({ file, error }) => `${file}: ${error}`);
  throw new Error(`Skipped ${unread.length} of the mails in the bounce mailbox. ${causes.join(' ')}`);
}
