import type { Forecast, Offpeak } from '../../core/index.js';
import { dateTime, duration, oneLine } from './format.js';
import type { Text } from './output.js';

/** A job that is only planned has no id. */
type AnyForecast = Omit<Forecast, 'jobId'> & { jobId?: number };

export function describeForecast(forecast: AnyForecast, offpeak: Offpeak): Text {
  const { startsAt, finishesAt } = forecast;
  const { timeZone } = offpeak;
  const ahead = (date: Date): number => date.getTime() - offpeak.now().getTime();
  const start = startsAt && ahead(startsAt) > 2 * 60_000 ? `starts ${dateTime(startsAt, timeZone)} and ` : '';
  return [
    finishesAt !== null &&
      `Forecast: ${start}ends ${dateTime(finishesAt, timeZone)} (${timeZone}), in ${duration(ahead(finishesAt))}.`,
    warningOf(forecast, timeZone),
  ];
}

export function warningOf(
  { jobId, finishesAt, deadline, late, reason }: AnyForecast,
  timeZone: string,
): string | undefined {
  const job = jobId === undefined ? 'the job' : `job ${jobId}`;
  if (!finishesAt) return oneLine(`Warning: as things stand, ${job} will never end. ${reason ?? ''}`);
  if (reason) return oneLine(`Warning about ${job}: ${reason}`);
  if (!late || !deadline) return undefined;
  const by = duration(finishesAt.getTime() - deadline.getTime());
  return `Warning: ${job} will miss its deadline, ${dateTime(deadline, timeZone)}, by ${by}.`;
}

export function describeEnd({ finishesAt, late }: Forecast, timeZone: string): string {
  return finishesAt ? `${dateTime(finishesAt, timeZone)}${late ? ' (late)' : ''}` : 'never';
}
