import * as z from 'zod';
import type { ForecastOptions } from '../../core/forecast/forecast.js';
import type { Forecast, Offpeak } from '../../core/index.js';
import { MINUTE } from '../../core/model/time.js';
import { route } from './route.js';
import { byId } from './shapes/fields.js';
import { forecast, type profilePreview } from './shapes/forecast.js';

const MAX_CHANGES = 200;

const listForecasts = route({
  id: 'listForecasts',
  method: 'get',
  path: '/api/forecasts',
  summary: 'Forecast every unfinished job',
  query: z.strictObject({
    jobIds: z
      .string()
      .regex(/^\d+(,\d+)*$/, 'expected ids with commas between')
      .transform((text) => new Set(text.split(',').map(Number)))
      .optional()
      .describe('Only these jobs, with commas between.'),
  }),
  result: z.object({ forecasts: z.array(forecast) }),
  async handle({ offpeak, query }) {
    const forecasts = await offpeak.jobs.forecastAll();
    return { forecasts: forecasts.filter(({ jobId }) => query.jobIds?.has(jobId) ?? true) };
  },
});

const getForecast = route({
  id: 'getForecast',
  method: 'get',
  path: '/api/jobs/{id}/forecast',
  summary: 'Forecast a job',
  params: byId,
  result: forecast,
  handle: ({ offpeak, params }) => offpeak.jobs.forecast(params.id),
});

export async function previewChanges(
  { jobs }: Offpeak,
  whatIf: ForecastOptions,
): Promise<z.output<typeof profilePreview>> {
  const proposed = await jobs.forecastAll(whatIf);
  const current = new Map((await jobs.forecastAll()).map((job) => [job.jobId, job]));
  const pairs = proposed.flatMap((after) => {
    const before = current.get(after.jobId);
    return before ? { before, after } : [];
  });
  const changed = pairs.filter(differs).sort((a, b) => Number(turnsLate(b)) - Number(turnsLate(a)));
  const changes = [];
  for (const { before, after } of changed.slice(0, MAX_CHANGES)) {
    const { id, title, deadline } = await jobs.get(after.jobId);
    changes.push({ jobId: id, title, deadline, before: outlookOf(before), after: outlookOf(after) });
  }
  return { changes, changedCount: changed.length, unchangedCount: pairs.length - changed.length };
}

type Pair = Record<'before' | 'after', Forecast>;

/** The two forecasts are made a moment apart, so a difference of seconds is not the profile's doing. */
function differs({ before, after }: Pair): boolean {
  if (!before.finishesAt || !after.finishesAt) return before.finishesAt !== after.finishesAt;
  return before.late !== after.late || Math.abs(before.finishesAt.getTime() - after.finishesAt.getTime()) >= MINUTE;
}

function turnsLate({ before, after }: Pair): boolean {
  return (after.late && !before.late) || !after.finishesAt;
}

function outlookOf({ finishesAt, late }: Forecast): Pick<Forecast, 'finishesAt' | 'late'> {
  return { finishesAt, late };
}

export const FORECAST_ROUTES = [listForecasts, getForecast];
