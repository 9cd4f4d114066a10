import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { MailingPreview } from '../data/answers.js';
import { count, formatNumber } from '../format/amounts.js';
import { Notice } from '../parts/feedback.js';
import { Choice, SelectField } from '../parts/fields.js';

const SHOWN_SKIPPED = 20;
const PARTS = [
  ['html', 'HTML'],
  ['text', 'Text'],
] as const;

export function MailPreview({
  preview: { samples, recipientCount, skipped, skippedCount },
}: {
  preview: MailingPreview;
}): VNode {
  const [chosen, setChosen] = useState('');
  const [part, setPart] = useState('html');
  const sample = samples.find(({ to }) => to === chosen) ?? samples[0];
  return (
    <>
      <Notice tone={recipientCount > 0 ? 'good' : 'warn'}>
        {count(recipientCount, 'recipient')} would get this mail.
      </Notice>
      {sample && (
        <>
          <SelectField
            label="As it reads for"
            choices={samples.map(({ to, name }) => [to, name ? `${name} <${to}>` : to])}
            value={sample.to}
            onChange={setChosen}
          />
          {sample.html && sample.text && (
            <Choice label="Version to show" choices={PARTS} value={part} onChange={setPart} />
          )}
          <article class="letter">
            <h3 dir="auto">{sample.subject}</h3>
            {sample.html && (part === 'html' || !sample.text) ? (
              <MailFrame key={sample.html} html={sample.html} />
            ) : (
              <p class="as-written" dir="auto">
                {sample.text}
              </p>
            )}
          </article>
          {sample.html && <p class="hint">Links, scripts and pictures from other sites are off in this preview.</p>}
        </>
      )}
      {skippedCount > 0 && (
        <Notice tone="warn">
          <strong>{formatNumber(skippedCount)} would be skipped</strong>
          <ul>
            {skipped.slice(0, SHOWN_SKIPPED).map(({ line, reason }, index) => (
              <li key={index}>
                Line {line}: {reason}
              </li>
            ))}
            {skippedCount > SHOWN_SKIPPED && <li>The job's report will list them all.</li>}
          </ul>
        </Notice>
      )}
    </>
  );
}

/** The server sends the HTML back under a policy that lets it run and fetch nothing, and the frame forbids the same. */
function MailFrame({ html }: { html: string }): VNode {
  const form = useRef<HTMLFormElement>(null);
  const name = `mail-${useId()}`;
  useLayoutEffect(() => form.current?.submit(), []);
  return (
    <>
      <iframe name={name} sandbox="" title="The HTML version" />
      <form ref={form} method="post" action="mail-frame" enctype="text/plain" target={name} hidden>
        <input type="hidden" name="html" value={html} />
      </form>
    </>
  );
}
