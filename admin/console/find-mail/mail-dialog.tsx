import type { VNode } from 'preact';
import type { FoundMail, ShownMail } from '../data/answers.js';
import { useQuery } from '../data/use-query.js';
import { count } from '../format/amounts.js';
import { LetterView } from '../mailing/letter-view.js';
import { Dialog } from '../parts/dialog.js';
import { Loaded } from '../parts/feedback.js';
import { Facts } from '../parts/layout.js';

export function MailDialog({ mail, onClose }: { mail: FoundMail; onClose: () => void }): VNode {
  const shown = useQuery<ShownMail>(`mails/${mail.taskId}`);
  return (
    <Dialog title={`Mail to ${mail.to}`} onClose={onClose} wide>
      <Loaded query={shown}>
        {({ headers, attachments, ...wording }) => (
          <>
            <Facts
              facts={{
                ...Object.fromEntries(headers.map(({ name, value }) => [name, value])),
                Attached: attachments.map(({ filename, bytes }) => `${filename} (${count(bytes, 'byte')})`).join(', '),
              }}
            />
            <LetterView {...wording} />
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
