import { connect } from '../../../core/index.js';
import { createClock } from '../../support/clock.js';
import { items, recordingQueue } from '../../support/recording-queue.js';
import { MINUTE, realTimes, runCycles } from './real-cycles.js';

/** The task `a3` of a job with the `groups` "pq" is in the group `p`. A dash is no group. */
const inGroups = (tasks, groups = '-') => tasks.map(({ name }, at) => ({ name: groups[at % groups.length] + name }));
const groupBy = ({ name }) => (name[0] === '-' ? undefined : name[0]);

/** One cost for all tasks, or several that tasks take in turn. */
const spending = (costs) =>
  costs && { shared: costs.length === 1 ? costs[0] : ({ name }) => costs[name.slice(2) % costs.length] };

/** Forecasts the scene, lets it happen, and returns both. */
export async function play({ night, everyMinutes, limited, headStart, profiles, jobs, ...more }) {
  const { edits = {}, queue = {}, watchedMinutes = 300, costs = {}, quota, quotaEdit } = more;
  const clock = createClock(night);
  const after = (minutes) => (minutes === undefined ? undefined : new Date(Date.parse(night) + minutes * MINUTE));
  const queues = Object.entries(profiles).map(
    ([name, profile]) => recordingQueue({ name, profile, groupBy, spends: spending(costs[name]), ...queue }).queue,
  );
  const quotas = quota && [{ name: 'shared', profile: quota }];
  const offpeak = await connect({
    database: 'sqlite::memory:',
    timeZone: 'Europe/Berlin',
    now: clock.now,
    queues,
    quotas,
  });
  try {
    await offpeak.jobTypes.set('limited', limited);
    for (const [
      at,
      { tasks, deadline, runAt, waitsFor, pausedFor, secondStage, groups, ...options },
    ] of jobs.entries()) {
      const times = { deadline: after(deadline), runAt: after(runAt), after: waitsFor && at > 0 ? [at] : [] };
      const { id } = await offpeak.jobs.create({ ...options, ...times }, async (builder) => {
        await builder.add(queues[at % queues.length], inGroups(items('a', tasks), groups));
        if (secondStage !== undefined)
          await builder.add(queues[secondStage], inGroups(items('b', 3), groups), { stage: 2 });
      });
      if (pausedFor) await offpeak.jobs.pause(id, { until: after(pausedFor) });
    }
    await runCycles({ offpeak, clock, queues, everyMinutes, minutes: headStart });
    clock.advance({ seconds: 20 });

    const forecasts = await offpeak.jobs.forecastAll({
      profiles: edits,
      quotas: quotaEdit && { shared: quotaEdit },
      cycleSeconds: everyMinutes * 60,
    });
    for (const [taskType, entries] of Object.entries(edits)) await offpeak.taskTypes.setProfile(taskType, entries);
    if (quotaEdit) await offpeak.quotas.setProfile('shared', quotaEdit);
    const horizon = clock.now().getTime() + watchedMinutes * MINUTE;
    await runCycles({ offpeak, clock, queues, everyMinutes, minutes: watchedMinutes });
    const watched = (time) => (time !== null && time <= horizon ? time : null);
    const real = await realTimes(offpeak, forecasts);
    const expected = forecasts.map(({ jobId, startsAt, finishesAt, late }, at) => {
      return {
        jobId,
        startsAt: watched(startsAt),
        finishesAt: watched(finishesAt),
        late: watched(finishesAt) ? late : real[at].late,
      };
    });
    return { real, expected, forecasts, horizon };
  } finally {
    await offpeak.close();
  }
}
