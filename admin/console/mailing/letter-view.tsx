import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Choice } from '../parts/fields.js';

const PARTS = [
  ['html', 'HTML'],
  ['text', 'Text'],
] as const;

interface Props {
  subject: string;
  text?: string | null;
  html?: string | null;
}

export function LetterView({ subject, text, html }: Props): VNode {
  const [part, setPart] = useState('html');
  return (
    <>
      {html && text && <Choice label="Version to show" choices={PARTS} value={part} onChange={setPart} />}
      <article class="letter">
        <h3 dir="auto">{subject}</h3>
        {html && (part === 'html' || !text) ? (
          <MailFrame key={html} html={html} />
        ) : (
          <p class="as-written" dir="auto">
            {text}
          </p>
        )}
      </article>
      {html && <p class="hint">Links, scripts and pictures from other sites are off in this preview.</p>}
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
