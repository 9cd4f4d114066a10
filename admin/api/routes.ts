import { ENQUEUE_ROUTES } from './enqueue-routes.js';
import { FAILURE_ROUTES } from './failure-routes.js';
import { FORECAST_ROUTES } from './forecast-routes.js';
import { INBOX_ROUTES } from './inbox-routes.js';
import { JOB_ROUTES } from './job-routes.js';
import { MAIL_ROUTES } from './mail-routes.js';
import { MAILING_ROUTES } from './mailing-routes.js';
import { PROFILE_ROUTES } from './profile-routes.js';
import { ROSTER_ROUTES } from './roster-routes.js';
import type { Route } from './route.js';
import { STATUS_ROUTES } from './status-routes.js';
import { SUPPRESSION_ROUTES } from './suppression-routes.js';
import { TYPE_ROUTES } from './type-routes.js';
import { WORK_ROUTES } from './work-routes.js';

export const ROUTES: readonly Route[] = [
  ...JOB_ROUTES,
  ...FAILURE_ROUTES,
  ...INBOX_ROUTES,
  ...ENQUEUE_ROUTES,
  ...WORK_ROUTES,
  ...FORECAST_ROUTES,
  ...TYPE_ROUTES,
  ...PROFILE_ROUTES,
  ...MAILING_ROUTES,
  ...MAIL_ROUTES,
  ...SUPPRESSION_ROUTES,
  ...ROSTER_ROUTES,
  ...STATUS_ROUTES,
];
