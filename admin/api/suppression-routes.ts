import * as z from 'zod';
import { senderOf } from '../../clients/messaging/senders.js';
import { MAX_FILE_BYTES } from '../../clients/spreadsheet/index.js';
import { download } from '../http/download.js';
import { withUpload } from '../http/read-body.js';
import { route } from './route.js';
import { next, nextOf, pageSize, whole } from './shapes/fields.js';
import { suppression, suppressionImport } from './shapes/suppression.js';

const text = z.string().optional();
const scope = z.strictObject({ address: z.string(), list: z.string().nullish().describe('Without it, all mail.') });

const listSuppressions = route({
  id: 'listSuppressions',
  method: 'get',
  path: '/api/suppressions',
  summary: 'List the addresses that get no mail, newest first',
  query: z.strictObject({ address: text, list: text, after: whole.optional(), limit: pageSize(100) }),
  result: z.object({ suppressions: z.array(suppression), next }),
  async handle({ offpeak, query }) {
    const suppressions = await senderOf(offpeak).suppressions.list(query);
    return { suppressions, next: nextOf(suppressions, query.limit, ({ id }) => id) };
  },
});

const addSuppression = route({
  id: 'addSuppression',
  method: 'post',
  path: '/api/suppressions',
  summary: 'Stop mail to an address',
  body: scope.extend({ reason: z.string().nullish() }),
  result: z.object({ added: z.boolean().describe('False if it was there already.') }),
  handle: async ({ offpeak, body: { address, ...options } }) => ({
    added: await senderOf(offpeak).suppressions.add(address, options),
  }),
});

const removeSuppression = route({
  id: 'removeSuppression',
  method: 'post',
  path: '/api/suppressions/remove',
  summary: 'Let mail go to an address again',
  body: scope,
  result: z.object({ removed: z.boolean().describe('False if there was none.') }),
  handle: async ({ offpeak, body: { address, list } }) => ({
    removed: await senderOf(offpeak).suppressions.remove(address, { list }),
  }),
});

const importSuppressions = route({
  id: 'importSuppressions',
  method: 'post',
  path: '/api/suppressions/import',
  summary: 'Add the suppressions of a CSV or .xlsx file',
  query: z.strictObject({
    list: text,
    reason: text,
    'column.email': text,
    fileName: text,
    sheet: text,
    encoding: text,
  }),
  upload: true,
  maxBytes: MAX_FILE_BYTES,
  result: suppressionImport,
  handle({ offpeak, request, query: { 'column.email': email, ...query } }) {
    const { suppressions } = senderOf(offpeak);
    const options = { ...query, columns: email ? { email } : undefined };
    return withUpload(request, MAX_FILE_BYTES, (path) => suppressions.import(path, options));
  },
});

const exportSuppressions = route({
  id: 'exportSuppressions',
  method: 'get',
  path: '/api/suppressions.csv',
  summary: 'Download the suppressions',
  query: z.strictObject({ list: text }),
  result: 'text/csv',
  handle: async ({ offpeak, query }) =>
    download('suppressions.csv', 'text/csv; charset=utf-8', senderOf(offpeak).suppressions.export(query)),
});

export const SUPPRESSION_ROUTES = [
  listSuppressions,
  addSuppression,
  removeSuppression,
  importSuppressions,
  exportSuppressions,
];
