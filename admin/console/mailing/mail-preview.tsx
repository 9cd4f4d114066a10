import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MailingPreview } from '../data/answers.js';
import { count, formatNumber } from '../format/amounts.js';
import { Notice } from '../parts/feedback.js';
import { SelectField } from '../parts/fields.js';
import { LetterView } from './letter-view.js';
import { Outlook } from './outlook.js';

const SHOWN_SKIPPED = 20;

export function MailPreview({
  preview: { samples, recipientCount, skipped, skippedCount, forecast },
}: {
  preview: MailingPreview;
}): VNode {
  const [chosen, setChosen] = useState('');
  const sample = samples.find(({ to }) => to === chosen) ?? samples[0];
  return (
    <>
      <Notice tone={recipientCount > 0 ? 'good' : 'warn'}>
        {count(recipientCount, 'recipient')} would get this mail.
      </Notice>
      <Outlook forecast={forecast} />
      {sample && (
        <>
          <SelectField
            label="As it reads for"
            choices={samples.map(({ to, name }) => [to, name ? `${name} <${to}>` : to])}
            value={sample.to}
            onChange={setChosen}
          />
          <LetterView {...sample} />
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
