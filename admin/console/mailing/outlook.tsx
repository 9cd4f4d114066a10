import type { VNode } from 'preact';
import type { MailingPreview } from '../data/answers.js';
import { formatDuration } from '../format/amounts.js';
import { formatTime, secondsBetween } from '../format/time.js';
import { Notice } from '../parts/feedback.js';

/** When a mailing that has not been sent would end. */
export function Outlook({ forecast }: Pick<MailingPreview, 'forecast'>): VNode | null {
  if (!forecast) return null;
  const { finishesAt, deadline, late, reason } = forecast;
  if (!finishesAt) return <Notice tone="warn">As things stand, it would never finish. {reason}</Notice>;
  return (
    <Notice tone={late ? 'warn' : 'info'}>
      It would finish <strong>{formatTime(finishesAt)}</strong>
      {late && deadline && `, ${formatDuration(secondsBetween(deadline, finishesAt))} after its deadline`}.
    </Notice>
  );
}
