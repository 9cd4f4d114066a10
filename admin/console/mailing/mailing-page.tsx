import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { MailingPreview, Session } from '../data/answers.js';
import { newKey, request } from '../data/api.js';
import { useDraft } from '../data/use-draft.js';
import { usePreview } from '../data/use-preview.js';
import { DialogButton } from '../parts/dialog.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Choice, SelectField, TextField } from '../parts/fields.js';
import { FileField } from '../parts/file-field.js';
import { Card, Page } from '../parts/layout.js';
import { AttachmentsField } from './attachments-field.js';
import { BLANK, toMailing, whyTooMany, type Letter } from './letter.js';
import { MailPreview } from './mail-preview.js';
import { SendDialog, TestDialog } from './send-dialogs.js';

const SOURCES = [
  ['file', 'From a file'],
  ['list', 'Type or paste'],
] as const;

export function MailingPage({ senders }: Pick<Session, 'senders'>): VNode {
  return (
    <Page title="Write a mailing" lead="One mail for each recipient, sent at the pace of the profile.">
      {senders.length > 0 ? (
        <MailingForm senders={senders} />
      ) : (
        <div class="card">
          <Empty title="Mail is not set up here">
            Pass a <code>MessageQueue</code> to <code>connect</code> in the application that serves this console.
          </Empty>
        </div>
      )}
    </Page>
  );
}

function MailingForm({ senders }: Pick<Session, 'senders'>): VNode {
  const [draft, setLetter] = useDraft<Letter>('mailing');
  // A draft from before an upgrade lacks the newer fields.
  const letter = useMemo(() => ({ ...BLANK, ...draft }), [draft]);
  const sender = senders.find(({ name }) => name === letter.sender) ?? senders[0];
  const [file, setFile] = useState<File>();
  const [attached, setAttached] = useState<File[]>([]);
  const bind = (name: keyof Letter): { value: string; onChange: (value: string) => void } => ({
    value: letter[name],
    onChange: (value) => setLetter({ ...letter, [name]: value }),
  });
  const mailing = (): Promise<object> => toMailing(letter, file, attached);
  const hasRecipients = letter.source === 'file' ? file !== undefined : letter.list.trim() !== '';
  const preview = usePreview<MailingPreview>(
    hasRecipients
      ? async (signal) => {
          // The columns are worth seeing before anything is written.
          const sketch = { ...letter, subject: letter.subject.trim() || '(no subject yet)' };
          return request('POST', 'mailings/preview', { body: { mailing: await toMailing(sketch, file) }, signal });
        }
      : undefined,
    [letter, file],
  );
  // If an answer is lost, sending again finds the first job.
  const key = useMemo(newKey, [letter, file, attached]);
  const { data } = preview;
  const isWritten = letter.subject.trim() !== '' && (letter.text + letter.html).trim() !== '';
  const disabled = !(data && data.recipientCount > 0 && preview.fresh && isWritten && !whyTooMany(attached));
  const actions = (
    <>
      <DialogButton label="Send a test…" disabled={disabled}>
        {(close) => <TestDialog mailing={mailing} onClose={close} />}
      </DialogButton>
      <DialogButton label="Send…" class="primary" disabled={disabled}>
        {(close) =>
          data && (
            <SendDialog
              mailing={mailing}
              withoutAttachments={() => toMailing(letter, file)}
              preview={data}
              requestKey={key}
              onSent={() => setLetter(undefined)}
              onClose={close}
            />
          )
        }
      </DialogButton>
    </>
  );
  return (
    <div class="columns">
      <div class="stack">
        <Card
          title="Recipients"
          actions={<Choice label="Source of the recipients" choices={SOURCES} {...bind('source')} />}
        >
          {letter.source === 'file' ? (
            <>
              <FileField label="Recipients file" file={file} onChange={setFile} />
              <details>
                <summary>If the file is not recognised</summary>
                <div class="stack">
                  <TextField label="Header of the addresses" {...bind('emailHeader')} />
                  <TextField label="Sheet of the workbook" {...bind('sheet')} />
                  <TextField label="Encoding, such as windows-1256" {...bind('encoding')} />
                </div>
              </details>
            </>
          ) : (
            <TextField
              label="Addresses"
              hint="or rows from a spreadsheet, with their headers"
              placeholder={'email,name\nana@example.edu,Ana'}
              rows={5}
              {...bind('list')}
            />
          )}
        </Card>
        <Card title="Sender and list">
          {(senders.length > 1 || letter.sender) && (
            <SelectField
              label="Send through"
              choices={senders.map(({ name }, at) => [at === 0 ? '' : name, name])}
              {...bind('sender')}
            />
          )}
          <TextField label="From" hint="optional" placeholder={sender?.from ?? undefined} {...bind('from')} />
          <TextField
            label="List"
            hint="for bulk mail: each recipient can leave it with one click"
            {...bind('listName')}
          />
        </Card>
        <Card title="Mail">
          <TextField label="Subject" {...bind('subject')} />
          <TextField label="Text" rows={9} {...bind('text')} />
          <p class="hint">
            Each recipient's own values go where you write{' '}
            {[...(data?.columns ?? ['column']).slice(0, 20), ...(letter.listName ? ['unsubscribe_url'] : [])].map(
              (column) => (
                <>
                  <code>{`{{ ${column} }}`}</code>{' '}
                </>
              ),
            )}
          </p>
          <AttachmentsField files={attached} onChange={setAttached} />
          <details>
            <summary>HTML version and reply address</summary>
            <div class="stack">
              <TextField label="HTML" hint="optional" rows={7} {...bind('html')} />
              <TextField label="Replies go to" hint="optional" {...bind('replyTo')} />
            </div>
          </details>
        </Card>
      </div>
      <Card title="Preview" actions={actions}>
        {hasRecipients ? (
          <div class="stack" aria-busy={!preview.fresh}>
            <Loaded query={preview}>{(shown) => <MailPreview preview={shown} />}</Loaded>
          </div>
        ) : (
          <Empty title="Add the recipients">
            You will see each mail as they would get it, and who would be skipped.
          </Empty>
        )}
      </Card>
    </div>
  );
}
