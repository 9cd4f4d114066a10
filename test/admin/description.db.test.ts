import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import * as z from 'zod';
import { ROUTES } from '../../admin/api/routes.js';
import { named } from '../support/recording-queue.js';
import { test } from './admin-fixtures.js';

test('every JSON answer to a GET is exactly what the OpenAPI document says', async ({ site, open }) => {
  const { api, queue, mail, offpeak } = site;
  await open({ quotas: [{ name: 'work', profile: [{ maxPerHour: 9 }] }], timeZone: 'Asia/Riyadh' });
  await queue.setProfile([{ name: 'slow', maxPerHour: 2 }]);
  await queue.enqueue(named('a', 'bad', 'c'), { deadline: new Date('2027-01-04T12:30:00Z') });
  await offpeak.runScheduled('minutely');
  await mail.enqueue([{ to: 'ana@example.edu', subject: 'Fees', text: 'Due soon.' }]);
  const [{ taskId }] = await mail.find('ana@example.edu');
  const special = { '/api/mails': '/api/mails?address=ana@example.edu', '/api/mails/{id}': `/api/mails/${taskId}` };
  const { paths } = (await api('GET', '/api/openapi.json')).body;
  expect(Object.values(paths).flatMap(Object.keys)).toHaveLength(ROUTES.length);

  const reads = ROUTES.filter(({ method, result }) => method === 'get' && typeof result !== 'string');
  for (const { path } of reads) {
    const { schema } = paths[path].get.responses[200].content['application/json'];
    const { body } = await api('GET', special[path] ?? path.replace('{id}', '1').replace('{name}', 'work'));
    const closed = JSON.parse(JSON.stringify(schema), (_, part) =>
      part?.properties ? { ...part, additionalProperties: false } : part,
    );
    expect(z.fromJSONSchema(closed).safeParse(body).error?.issues, path).toBeUndefined();
  }
  expect(paths['/api/jobs'].post.parameters).toMatchObject([{ name: 'Idempotency-Key' }]);
  expect(paths['/api/jobs'].get.parameters.filter(({ required }) => required)).toEqual([]);
});

test('/metrics gives the status as gauges', async ({ site: { api, queue } }) => {
  await queue.setProfile([{ name: 'slow', maxPerHour: 2 }]);
  await queue.enqueue(named('a', 'b', 'c'));
  await queue.runCycle();
  const { body, headers } = await api('GET', '/metrics');
  expect(headers.get('Content-Type')).toContain('version=0.0.4');
  expect(body.split('\n')).toEqual(
    expect.arrayContaining([
      'offpeak_tasks_waiting{task_type="work",state="ready"} 1',
      'offpeak_starts{task_type="work",window="hour"} 2',
      'offpeak_starts_limit{task_type="work",window="hour"} 2',
      'offpeak_jobs{state="running"} 1',
      'offpeak_jobs_late 0',
    ]),
  );
  expect(body).not.toContain('offpeak_starts_limit{task_type="message"');
});

test('the manual lists every route', () => {
  const manual = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');
  const listed = manual.match(/(?<=^\| `)(GET|POST|PUT|PATCH) [^`]+/gm);
  expect(listed?.sort()).toEqual(ROUTES.map(({ method, path }) => `${method.toUpperCase()} ${path}`).sort());
});
