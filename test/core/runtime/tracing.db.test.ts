import { context, propagation, SpanStatusCode, trace } from '@opentelemetry/api';
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node';
import { expect, onTestFinished } from 'vitest';
import { test } from '../../support/fixtures.js';
import { named, recordingQueue } from '../../support/recording-queue.js';

function startTracing() {
  const exporter = new InMemorySpanExporter();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();
  onTestFinished(() => [trace, context, propagation].forEach((api) => api.disable()));
  const inSpan = (name, work) =>
    trace.getTracer('test').startActiveSpan(name, async (span) => (await work(), span.spanContext()));
  return { exporter, inSpan };
}

test.for(['at-least-once', 'transactional', 'at-most-once'])(
  '%s: a task runs in the trace that enqueued it',
  async (guarantee, { open }) => {
    const { exporter, inSpan } = startTracing();
    const seen = {};
    const run = async ({ data }) => {
      await null;
      seen[data.name] = trace.getActiveSpan().spanContext().traceId;
      if (data.name === 'b') throw new Error('No.');
    };
    const { queue } = recordingQueue({ guarantee, run });
    await open({ queues: [queue] });
    const [a, b] = await Promise.all(['a', 'b'].map((name) => inSpan('request', () => queue.enqueue(named(name)))));
    await queue.enqueue(named('untraced'));
    const cycle = await inSpan('cycle', () => queue.runCycle());

    expect(seen).toMatchObject({ a: a.traceId, b: b.traceId, untraced: expect.any(String) });
    expect([a.traceId, b.traceId, cycle.traceId]).not.toContain(seen.untraced);
    const failed = exporter.getFinishedSpans().filter(({ status }) => status.code === SpanStatusCode.ERROR);
    expect(failed).toMatchObject([{ name: 'process work', parentSpanContext: { spanId: b.spanId } }]);
  },
);

test('without a tracer, its table is not touched', async ({ open }) => {
  const { queue } = recordingQueue();
  const offpeak = await open({ queues: [queue] });
  await offpeak.sql().execute('DROP TABLE {offpeak_job_traces}');
  await queue.enqueue(named('a'));
  expect((await queue.runCycle()).succeeded).toBe(1);
});
