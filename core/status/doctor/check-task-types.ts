import type { Client } from '../../model/client.js';
import type { ProfileEntry } from '../../model/profile-entry.js';
import { SECOND } from '../../model/time.js';
import { messageOf, tasksAre } from '../../model/wording.js';
import { nextOpening } from '../../rules/pace.js';
import { describeTime } from '../../rules/profiles/time-zone.js';
import { Timetable } from '../../rules/profiles/timetable.js';
import type { Runtime } from '../../runtime/runtime.js';
import { readSignals } from '../../runtime/signals.js';
import { within } from '../../runtime/within.js';
import { readProfile } from '../../settings/stored-profile.js';
import type { TaskTypeStatus } from '../status.js';
import { error, ok, warning, type Finding } from './finding.js';

const CHECK_SECONDS = 30;

/** A queue that is not set up is only a warning while nothing waits for it: an installation need not send mail. */
export async function checkQueue({ settings, hooks }: Client, waiting: number): Promise<Finding[]> {
  const check = `queue ${settings.name}`;
  const remedy = 'Correct the settings of this queue, or bring its destination back. Then run the doctor again.';
  try {
    const reason = await hooks.whyNotReady?.();
    if (reason) return [(waiting > 0 ? error : warning)(check, reason, 'Give the queue what it lacks, if you use it.')];
    const down = await hooks.whyDown?.();
    if (down) return [error(check, down.reason, remedy)];
    if (!hooks.check) return [];
    const answer = await within(CHECK_SECONDS * SECOND, Promise.all([hooks.check()]));
    return [answer ? ok(check, answer[0]) : error(check, `Its check took more than ${CHECK_SECONDS} seconds.`, remedy)];
  } catch (cause) {
    return [error(check, messageOf(cause), remedy)];
  }
}

export function checkTaskType(runtime: Runtime, type: TaskTypeStatus): Finding[] {
  const { name, backlog, obstacles, outage, paused, pausedUntil } = type;
  const check = `queue ${name}`;
  const resume = `offpeak resume ${name}`;
  const findings: Finding[] = [];
  if (outage) {
    const next = describeTime(runtime.zone, outage.nextProbeAt.getTime());
    const remedy = `Mend the cause, and it resumes by itself. The next probe is on ${next}, or at once after: ${resume}`;
    findings.push(error(check, `The destination is down: ${outage.reason}`, remedy));
  }
  if (paused && !pausedUntil) findings.push(warning(check, 'It is paused with no end.', `To go on: ${resume}`));
  const untagged = obstacles.find(({ cause }) => cause === 'missing-tags');
  if (untagged) findings.push(error(check, untagged.reason, 'Start one with those "tags", or with OFFPEAK_TAGS.'));
  const isUnattended = backlog.total > 0 && obstacles.some(({ cause }) => cause === 'no-worker');
  if (isUnattended && type.remote) {
    const message = `${tasksAre(backlog.total)} waiting, but no remote worker has asked for any in the last minute.`;
    findings.push(error(check, message, 'Start one, and see that it reaches the HTTP API with OFFPEAK_WORK_TOKEN.'));
  } else if (isUnattended) {
    const message = `${tasksAre(backlog.total)} waiting, but no running process has code for them.`;
    findings.push(error(check, message, 'Add the queue to offpeak.config.mjs, or to connect() where cycles run.'));
  }
  return findings;
}

export async function checkProfile(runtime: Runtime, { name, backlog }: TaskTypeStatus): Promise<Finding[]> {
  const subject = { check: `profile ${name}`, toShow: name, hasWork: backlog.total > 0 };
  return checkEntries(runtime, await readProfile(runtime.database.sql, name), subject);
}

/** `toShow` is what follows `offpeak profile show`. */
export async function checkEntries(
  runtime: Runtime,
  entries: readonly ProfileEntry[],
  { check, toShow, hasWork }: { check: string; toShow: string; hasWork: boolean },
): Promise<Finding[]> {
  const { clock, zone } = runtime;
  const timetable = new Timetable(entries, zone);
  const signals = await readSignals(runtime, timetable.signalNames);
  const findings = timetable.signalNames
    .filter((signal) => signals.get(signal) === undefined)
    .map((signal) =>
      warning(
        check,
        `The signal "${signal}" cannot be read in this process, so the entries that need it do not match.`,
        'Give it in the "signals" option wherever cycles run, and see that it returns a number.',
      ),
    );
  const now = clock.now();
  const opensAt = nextOpening(timetable, signals, now);
  const couldOpen = (entry: ProfileEntry): boolean => nextOpening(timetable, signalsFor(entry), now) !== null;
  if (opensAt === null && !timetable.entries.some(couldOpen)) {
    const message = 'It never opens: no entry lets a task start in the next 400 days.';
    const remedy = `Add an entry, or raise a limit of 0. See it with: offpeak profile show ${toShow}`;
    findings.push((hasWork ? error : warning)(check, message, remedy));
  }
  if (findings.length > 0) return findings;
  if (opensAt === null) return [ok(check, 'It opens when its signals allow.')];
  return [ok(check, opensAt === now ? 'It is open now.' : `It next opens on ${describeTime(zone, opensAt)}.`)];
}

/** Values under which the entry matches. */
function signalsFor({ when = {} }: ProfileEntry): Map<string, number> {
  return new Map(Object.entries(when).map(([name, { atLeast, below = 1 }]) => [name, atLeast ?? below - 1]));
}
