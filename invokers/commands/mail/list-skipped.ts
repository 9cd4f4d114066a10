import type { MailingPreview } from '../../../clients/messaging/index.js';
import { describeSkipped } from '../../../clients/messaging/mailing/skipped-recipients.js';
import { plural } from '../../../core/model/wording.js';
import { number, oneLine } from '../../terminal/format.js';
import type { Text } from '../../terminal/output.js';

const SKIPPED_SHOWN = 10;

export function listSkipped({ skipped, skippedCount }: Pick<MailingPreview, 'skipped' | 'skippedCount'>): Text {
  return [
    skippedCount > 0 && `Skipped ${plural(skippedCount, 'line')}:`,
    skipped.slice(0, SKIPPED_SHOWN).map((line) => `  ${oneLine(describeSkipped(line))}`),
    skippedCount > SKIPPED_SHOWN && `  and ${number(skippedCount - SKIPPED_SHOWN)} more`,
  ];
}
