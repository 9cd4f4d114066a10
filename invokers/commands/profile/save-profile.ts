import type { Forecast, Offpeak, ProfileEntry, ProfileEntryInput } from '../../../core/index.js';
import { parseProfile } from '../../../core/rules/profiles/parse-profile.js';
import { operator } from '../../installation/settings.js';
import { describeEnd } from '../../terminal/forecast-text.js';
import { number, table } from '../../terminal/format.js';
import { print, type Text } from '../../terminal/output.js';
import { drawProfile } from './draw-profile.js';
import { ownerOf, titleOf, type Subject } from './subject.js';

const JOBS_SHOWN = 10;

/** Saves what `edit` makes of the profile, unless someone else saves first, and shows what that does to the jobs. */
export async function saveProfile(
  offpeak: Offpeak,
  subject: Subject,
  dryRun: boolean | undefined,
  edit: (entries: ProfileEntry[]) => readonly ProfileEntryInput[],
): Promise<void> {
  const { name, isQuota } = subject;
  const owner = ownerOf(offpeak, subject);
  const { profile, profileVersion } = await owner.get(name);
  const entries = parseProfile(edit(profile));
  const before = await offpeak.jobs.forecastAll();
  const forecasts = await offpeak.jobs.forecastAll({ [isQuota ? 'quotas' : 'profiles']: { [name]: entries } });
  if (!dryRun) await owner.setProfile(name, entries, { ifVersion: profileVersion, by: operator() });
  print({ saved: !dryRun, profile: entries, forecasts }, [
    dryRun && 'Dry run: nothing was saved.',
    drawProfile(titleOf(subject), entries, offpeak),
    describeChanges(before, forecasts, offpeak.timeZone),
  ]);
}

function describeChanges(before: Forecast[], after: Forecast[], timeZone: string): Text {
  const earlier = new Map(before.map((forecast) => [forecast.jobId, describeEnd(forecast, timeZone)]));
  const rows = after
    .map((forecast) => [forecast.jobId, earlier.get(forecast.jobId), describeEnd(forecast, timeZone)])
    .filter(([, old, changed]) => old !== changed);
  if (rows.length === 0) return after.length > 0 && ['', "No job's forecast changes."];
  return [
    '',
    table([['JOB', 'WAS TO END', 'WITH THIS PROFILE'], ...rows.slice(0, JOBS_SHOWN)], '  '),
    rows.length > JOBS_SHOWN && `  and ${number(rows.length - JOBS_SHOWN)} more`,
  ];
}
