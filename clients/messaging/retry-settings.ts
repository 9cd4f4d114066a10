interface RetrySettings {
  maxAttempts?: number;
  retryDelays?: readonly number[];
}

const MINUTE = 60;
const HOUR = 60 * MINUTE;
/** The first retry is for a hiccup, the second outlasts greylisting. */
const FIRST_DELAYS = [MINUTE, 30 * MINUTE];
/** The last try comes 75 hours after the first. */
const FOR_THREE_DAYS = { maxAttempts: 23, retryDelays: [...FIRST_DELAYS, HOUR, 2 * HOUR, 4 * HOUR] };

/** Whoever sets one of the two has chosen a number of tries or their pace, and does not get three days of them. */
export function retrySettings({ maxAttempts, retryDelays }: RetrySettings): Required<RetrySettings> {
  if (maxAttempts === undefined && retryDelays === undefined) return FOR_THREE_DAYS;
  return { maxAttempts: maxAttempts ?? 3, retryDelays: retryDelays ?? FIRST_DELAYS };
}
