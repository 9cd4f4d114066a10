/** A sample without a value is left out. */
export type Sample = [labels: Record<string, string>, value: number | null | undefined];

/** Answers in Prometheus's text format. A help text is one line of our own. */
export function prometheusText(gauges: Record<string, [help: string, samples: Sample[]]>): Response {
  const blocks = Object.entries(gauges).flatMap(([suffix, [help, samples]]) => {
    if (samples.length === 0) return [];
    const name = `offpeak_${suffix}`;
    const lines = samples.flatMap(([labels, value]) =>
      typeof value === 'number' ? `${name}${labelsText(labels)} ${value}\n` : [],
    );
    return `# HELP ${name} ${help}\n# TYPE ${name} gauge\n${lines.join('')}`;
  });
  return new Response(blocks.join('\n'), { headers: { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' } });
}

function labelsText(labels: Sample[0]): string {
  const escape = (value: string): string => value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n');
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escape(value)}"`);
  return pairs.length > 0 ? `{${pairs.join(',')}}` : '';
}
