import { expect, test } from 'vitest';
import { prometheusText } from '../../admin/api/prometheus-text.js';

test("labels stay text in Prometheus's format, and what has no value is left out", async () => {
  const response = prometheusText({
    late: ['Late jobs.', [[{}, 0]]],
    none: ['Nothing.', []],
    starts: [
      'Starts.',
      [
        [{ group: 'a"} 9\n\\', window: 'hour' }, 1.5],
        [{ group: 'b', window: 'hour' }, null],
      ],
    ],
  });
  expect((await response.text()).split('\n')).toEqual([
    '# HELP offpeak_late Late jobs.',
    '# TYPE offpeak_late gauge',
    'offpeak_late 0',
    '',
    '# HELP offpeak_starts Starts.',
    '# TYPE offpeak_starts gauge',
    String.raw`offpeak_starts{group="a\"} 9\n\\",window="hour"} 1.5`,
    '',
  ]);
});
