import { type } from 'arktype';
import * as v from 'valibot';
import { expect, onTestFinished, test } from 'vitest';
import * as z from 'zod';
import * as z3 from 'zod3';
import { connectForTest } from '../../../core/api/testing.js';
import { defineQueue } from '../../../core/index.js';

const zod3 = z3.object({ size: z3.string().transform(Number) });
const SCHEMAS = {
  'zod 4': z.object({ size: z.string().transform(Number) }),
  'zod 3': zod3,
  'zod before Standard Schema': { safeParse: zod3.safeParse },
  Valibot: v.object({ size: v.pipe(v.string(), v.transform(Number)) }),
  ArkType: type({ size: 'string.numeric.parse' }),
  'an asynchronous one': v.objectAsync({
    size: v.pipeAsync(
      v.string(),
      v.transformAsync(async (text) => Number(text)),
    ),
  }),
};

async function queueOf(schema, run) {
  const queue = defineQueue({ name: 'sized', schema, run, maxAttempts: 1 });
  const offpeak = await connectForTest({ queues: [queue] });
  onTestFinished(() => offpeak.close());
  return { queue, offpeak };
}

test.for(Object.keys(SCHEMAS))('%s checks and transforms the items', async (library) => {
  const ran = [];
  const { queue, offpeak } = await queueOf(SCHEMAS[library], ({ data }) => ran.push(data.size));
  await expect(queue.enqueue([{ size: '1' }, { size: 2 }])).rejects.toMatchObject({
    code: 'INVALID_DATA',
    message: expect.stringContaining('Item 2 (index 1) is not valid: field "size": '),
  });
  const { id } = await queue.enqueue([{ size: '3' }], { sealed: false });
  await queue.add(id, [{ size: '4' }]);
  await offpeak.drain();
  expect(ran).toEqual([3, 4]);
});

test('a task is told that it cannot wait for a schema, and what is no schema is refused', async () => {
  const { queue, offpeak } = await queueOf(SCHEMAS['an asynchronous one'], ({ add }) => add(queue, [{ size: '1' }]));
  const { id } = await queue.enqueue([{ size: '1' }]);
  await offpeak.drain();
  expect((await offpeak.jobs.tasks(id))[0].message).toContain('asynchronous');
  await expect(queueOf({}, () => {})).rejects.toThrow('Standard Schema');
});
