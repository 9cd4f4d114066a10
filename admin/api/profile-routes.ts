import * as z from 'zod';
import type { Offpeak, ProfileEntryInput } from '../../core/index.js';
import { previewChanges } from './forecast-routes.js';
import { route, type Route } from './route.js';
import { byName } from './shapes/fields.js';
import { profilePreview } from './shapes/forecast.js';
import { profileVersion, quota, taskType, writtenEntries } from './shapes/task-type.js';

/** Task types and quotas have their profiles edited in the same way. */
function profileRoutes(kind: 'task-types' | 'quotas'): Route[] {
  const isQuota = kind === 'quotas';
  const [id, noun] = isQuota ? ['QuotaProfile', "a quota's profile"] : ['Profile', 'a profile'];
  const path = `/api/${kind}/{name}/profile`;
  const owners = (offpeak: Offpeak): Offpeak['quotas' | 'taskTypes'] => (isQuota ? offpeak.quotas : offpeak.taskTypes);
  return [
    route({
      id: `set${id}`,
      method: 'put',
      path,
      summary: `Replace ${noun}`,
      params: byName,
      body: z.strictObject({
        entries: writtenEntries,
        ifVersion: z.int().describe('The profileVersion that you read. If a newer one was saved, this is refused.'),
      }),
      result: isQuota ? quota : taskType,
      handle: ({ offpeak, params, body: { entries, ifVersion }, by }) =>
        owners(offpeak).setProfile(params.name, entries as ProfileEntryInput[], { ifVersion, by }),
    }),
    route({
      id: `preview${id}`,
      method: 'post',
      path: `${path}/preview`,
      summary: `Check ${noun}, and show how finish times would change if it were saved`,
      params: byName,
      body: z.strictObject({ entries: writtenEntries }),
      result: profilePreview,
      handle: ({ offpeak, params, body }) =>
        previewChanges(offpeak, { [isQuota ? 'quotas' : 'profiles']: { [params.name]: body.entries } }),
    }),
    route({
      id: `list${id}Versions`,
      method: 'get',
      path: `${path}/versions`,
      summary: `List the last 100 versions of ${noun}, newest first`,
      params: byName,
      result: z.object({ versions: z.array(profileVersion) }),
      handle: async ({ offpeak, params }) => ({ versions: await owners(offpeak).profileHistory(params.name) }),
    }),
  ];
}

const listQuotas = route({
  id: 'listQuotas',
  method: 'get',
  path: '/api/quotas',
  summary: 'List quotas, with their profiles. The status has their use',
  result: z.object({ quotas: z.array(quota) }),
  handle: async ({ offpeak }) => ({ quotas: await offpeak.quotas.list() }),
});

const getQuota = route({
  id: 'getQuota',
  method: 'get',
  path: '/api/quotas/{name}',
  summary: 'Read a quota, with its profile',
  params: byName,
  result: quota,
  handle: ({ offpeak, params }) => offpeak.quotas.get(params.name),
});

export const PROFILE_ROUTES = [...profileRoutes('task-types'), listQuotas, getQuota, ...profileRoutes('quotas')];
