import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Job, RosterPreview } from '../data/answers.js';
import { change, newKey, request, withQuery } from '../data/api.js';
import { usePreview } from '../data/use-preview.js';
import { splitAddresses } from '../format/addresses.js';
import { count } from '../format/amounts.js';
import { Dialog, DialogButton } from '../parts/dialog.js';
import { Empty, Loaded, Notice } from '../parts/feedback.js';
import { Checkbox, TextField } from '../parts/fields.js';
import { FileField } from '../parts/file-field.js';
import { Card, Page } from '../parts/layout.js';
import { RosterReading } from './roster-reading.js';

const HINTS = {
  'column.student': 'Header of the student ids',
  'column.section': 'Header of the section ids',
  'column.offering': 'Header of the offerings',
  'column.number': 'Header of the section numbers',
  'column.term': 'Header of the terms',
  'column.role': 'Header of the roles',
  'column.status': 'Header of the statuses',
  ignore: 'Headers to ignore, with commas between',
  readAs: 'Read as, such as RX=dropped, 19=student',
  sheet: 'Sheet of the workbook',
  encoding: 'Encoding, such as windows-1256',
};

export function RosterPage({ available }: { available: boolean }): VNode {
  return (
    <Page title="Upload a roster" lead="See what would happen first. Nothing changes until you import.">
      {available ? (
        <RosterForm />
      ) : (
        <div class="card">
          <Empty title="Enrollment is not set up here">
            Load your students and sections with <code>offpeak enroll load</code>, then start the console again. In an
            application, pass <code>enrollment.queues</code> to <code>connect</code>.
          </Empty>
        </div>
      )}
    </Page>
  );
}

function RosterForm(): VNode {
  const [file, setFile] = useState<File>();
  const [options, setOptions] = useState<Record<string, string>>({});
  const query = { ...options, fileName: file?.name };
  const preview = usePreview<RosterPreview>(
    file && ((signal) => request('POST', withQuery('rosters/preview', query), { body: file, signal })),
    [file, options],
  );
  const key = useMemo(newKey, [file, options]);
  const field = (name: string, label: string, hint?: string): VNode => (
    <TextField
      key={name}
      label={label}
      hint={hint}
      value={options[name] ?? ''}
      onChange={(value) => setOptions({ ...options, [name]: value })}
    />
  );
  const { data } = preview;
  const importButton = file && data && preview.fresh && (
    <DialogButton label="Import…" class="primary">
      {(close) => <ImportDialog file={file} query={query} preview={data} requestKey={key} onClose={close} />}
    </DialogButton>
  );
  return (
    <div class="columns narrow-first">
      <Card title="File">
        <FileField label="Roster file" file={file} onChange={setFile} />
        {field('offering', 'Offering', 'for lines that name none')}
        {field('campus', 'Campus', 'for lines that name none')}
        {field('term', 'Term', 'other terms are skipped')}
        <Checkbox
          label="Unenroll the students that lines drop"
          value={options.drops === 'true'}
          onChange={(drops) => setOptions({ ...options, drops: drops ? 'true' : '' })}
        />
        <details>
          <summary>If the file is not recognised</summary>
          <div class="stack">{Object.entries(HINTS).map(([name, label]) => field(name, label))}</div>
        </details>
      </Card>
      <Card title="Preview" actions={importButton}>
        {file ? (
          <div class="stack" aria-busy={!preview.fresh}>
            <Loaded query={preview}>{(reading) => <RosterReading preview={reading} />}</Loaded>
          </div>
        ) : (
          <Empty title="Choose a roster">
            Each line names a student, and a section or an offering. Exports from Canvas, OneRoster and School Data Sync
            work as they are.
          </Empty>
        )}
      </Card>
    </div>
  );
}

interface ImportProps {
  file: File;
  query: Record<string, string | undefined>;
  preview: RosterPreview;
  requestKey: string;
  onClose: () => void;
}

function ImportDialog({ file, query, preview: { counts }, requestKey, onClose }: ImportProps): VNode {
  const [notify, setNotify] = useState('');
  const run = async (): Promise<void> => {
    const path = withQuery('rosters', { ...query, notify: splitAddresses(notify).join() });
    location.hash = `/jobs/${(await change<Job>('POST', path, file, requestKey)).id}`;
  };
  return (
    <Dialog title={`Import ${file.name}`} action={{ label: 'Import', run }} onClose={onClose}>
      {(counts.dropped ?? 0) > 0 && <Notice tone="warn">Lines that drop a student will unenroll them.</Notice>}
      {counts.failed > 0 && (
        <Notice tone="warn">
          {count(counts.failed, 'line')} would fail, and the others go ahead. The job's report has the failed lines, to
          correct and upload again.
        </Notice>
      )}
      <TextField label="Email the result to" hint="optional" value={notify} onChange={setNotify} />
    </Dialog>
  );
}
