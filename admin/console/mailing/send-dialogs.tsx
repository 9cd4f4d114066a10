import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Job, MailingPreview } from '../data/answers.js';
import { change, request } from '../data/api.js';
import { useDraft } from '../data/use-draft.js';
import { usePreview } from '../data/use-preview.js';
import { splitAddresses } from '../format/addresses.js';
import { count } from '../format/amounts.js';
import { fromLocalInput } from '../format/time.js';
import { Dialog } from '../parts/dialog.js';
import { Loaded } from '../parts/feedback.js';
import { TextField, TimeField } from '../parts/fields.js';
import { toast } from '../parts/toast.js';
import { Outlook } from './outlook.js';

interface Props {
  mailing: () => Promise<object>;
  onClose: () => void;
}

export function TestDialog({ mailing, onClose }: Props): VNode {
  const [to = '', setTo] = useDraft<string>('test-address');
  const run = async (): Promise<void> => {
    const { id } = await change<Job>('POST', 'mailings/test', { mailing: await mailing(), to });
    toast(`The test for ${to} is job ${id}. It goes with the next cycle that the limits allow.`);
  };
  return (
    <Dialog title="Send a test" action={{ label: 'Send the test', run }} onClose={onClose}>
      <p>The first recipient's mail goes to this address instead, ahead of other mailings and within the limits.</p>
      <TextField label="Send it to" type="email" required value={to} onChange={setTo} />
    </Dialog>
  );
}

interface SendProps extends Props {
  withoutAttachments: () => Promise<object>;
  preview: MailingPreview;
  requestKey: string;
  onSent: () => void;
}

export function SendDialog({ mailing, withoutAttachments, preview, requestKey, onSent, onClose }: SendProps): VNode {
  const [notify, setNotify] = useState('');
  const [runAt, setRunAt] = useState('');
  const [deadline, setDeadline] = useState('');
  const times = {
    runAt: runAt ? fromLocalInput(runAt) : undefined,
    deadline: deadline ? fromLocalInput(deadline) : undefined,
  };
  const outlook = usePreview<MailingPreview>(
    async (signal) =>
      request('POST', 'mailings/preview', { body: { mailing: await withoutAttachments(), ...times }, signal }),
    [runAt, deadline],
  );
  const run = async (): Promise<void> => {
    const body = { mailing: await mailing(), notify: splitAddresses(notify), ...times };
    const { id } = await change<Job>('POST', 'mailings', body, requestKey);
    onSent();
    location.hash = `/jobs/${id}`;
  };
  const label = `Send to ${count(preview.recipientCount, 'recipient')}`;
  return (
    <Dialog title="Send the mailing" action={{ label, run }} onClose={onClose}>
      <TextField label="Email the result to" hint="optional" value={notify} onChange={setNotify} />
      <TimeField label="Not before" value={runAt} onChange={setRunAt} />
      <TimeField label="Deadline" value={deadline} onChange={setDeadline} />
      <div aria-live="polite" aria-busy={!outlook.fresh}>
        <Loaded query={outlook}>{({ forecast }) => <Outlook forecast={forecast} />}</Loaded>
      </div>
    </Dialog>
  );
}
