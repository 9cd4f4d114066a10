// What the API answers, taken from its own schemas. Only types come from here: zod is not in the bundle.
import type * as z from 'zod';
import type { failureCount, failureGroup, failuresChanged } from '../../api/shapes/failure.js';
import type { forecast, profilePreview } from '../../api/shapes/forecast.js';
import type { refusedRow, subscription } from '../../api/shapes/inbox.js';
import type { job, jobType, loggedEvent, report, task } from '../../api/shapes/job.js';
import type { foundMail, shownMail } from '../../api/shapes/mail.js';
import type { mailingPreview } from '../../api/shapes/mailing.js';
import type { rosterPreview } from '../../api/shapes/roster.js';
import type { session } from '../../api/shapes/session.js';
import type { chartHour, group, obstacle, quotaStatus, status, taskTypeStatus } from '../../api/shapes/status.js';
import type { suppression, suppressionImport } from '../../api/shapes/suppression.js';
import type { profileVersion, quota, taskType } from '../../api/shapes/task-type.js';

type Sent<Value> = Value extends Date
  ? string
  : Value extends object
    ? { [Name in keyof Value]: Sent<Value[Name]> }
    : Value;
type Answer<Shape> = Sent<z.output<Shape>>;

export type ChartHour = Answer<typeof chartHour>;
export type FailureCount = Answer<typeof failureCount>;
export type FailureGroup = Answer<typeof failureGroup>;
export type FailuresChanged = Answer<typeof failuresChanged>;
export type Forecast = Answer<typeof forecast>;
export type FoundMail = Answer<typeof foundMail>;
export type Group = Answer<typeof group>;
export type Job = Answer<typeof job>;
export type JobType = Answer<typeof jobType>;
export type LoggedEvent = Answer<typeof loggedEvent>;
export type MailingPreview = Answer<typeof mailingPreview>;
export type Obstacle = Answer<typeof obstacle>;
export type ProfilePreview = Answer<typeof profilePreview>;
export type ProfileVersion = Answer<typeof profileVersion>;
export type RefusedRow = Answer<typeof refusedRow>;
export type Quota = Answer<typeof quota>;
export type QuotaStatus = Answer<typeof quotaStatus>;
export type Report = Answer<typeof report>;
export type RosterPreview = Answer<typeof rosterPreview>;
export type Session = Answer<typeof session>;
export type ShownMail = Answer<typeof shownMail>;
export type Status = Answer<typeof status>;
export type Subscription = Answer<typeof subscription>;
export type Suppression = Answer<typeof suppression>;
export type SuppressionImport = Answer<typeof suppressionImport>;
export type Task = Answer<typeof task>;
export type TaskType = Answer<typeof taskType>;
export type TaskTypeStatus = Answer<typeof taskTypeStatus>;
