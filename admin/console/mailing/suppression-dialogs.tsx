import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Suppression, SuppressionImport } from '../data/answers.js';
import { change, withQuery } from '../data/api.js';
import { formatNumber } from '../format/amounts.js';
import { Dialog } from '../parts/dialog.js';
import { Notice } from '../parts/feedback.js';
import { TextField } from '../parts/fields.js';
import { FileField } from '../parts/file-field.js';
import { toast } from '../parts/toast.js';

interface Props {
  onClose: () => void;
}

const SHOWN_SKIPPED = 20;

export function AddDialog({ onClose }: Props): VNode {
  const [address, setAddress] = useState('');
  const [list, setList] = useState('');
  const [reason, setReason] = useState('');
  const run = async (): Promise<void> => {
    const body = { address, list: list.trim() || null, reason };
    const { added } = await change<{ added: boolean }>('POST', 'suppressions', body);
    toast(added ? `${address} is suppressed.` : `${address} was suppressed already.`);
  };
  return (
    <Dialog title="Suppress an address" action={{ label: 'Suppress', run }} onClose={onClose}>
      <TextField label="Address" required value={address} onChange={setAddress} />
      <TextField label="List" hint="without one, all mail stops" value={list} onChange={setList} />
      <TextField label="Reason" hint="optional" value={reason} onChange={setReason} />
    </Dialog>
  );
}

export function RemoveDialog({ suppression, onClose }: Props & { suppression: Suppression }): VNode {
  const { address, list } = suppression;
  const run = async (): Promise<void> => {
    await change('POST', 'suppressions/remove', { address, list });
    toast(`The suppression of ${address} is removed.`);
  };
  return (
    <Dialog title="Remove the suppression" action={{ label: 'Remove', run, danger: true }} onClose={onClose}>
      <p>
        {list ? `Mailings to the list ${list}` : 'Mail'} may then go to {address} again. What was suppressed before is
        not sent.
      </p>
    </Dialog>
  );
}

export function ImportDialog({ onClose }: Props): VNode {
  const [file, setFile] = useState<File>();
  const [list, setList] = useState('');
  const [reason, setReason] = useState('');
  const [result, setResult] = useState<SuppressionImport>();
  const answer = useRef<SuppressionImport>(undefined);
  const run = async (): Promise<void> => {
    const path = withQuery('suppressions/import', { fileName: file?.name, list: list.trim(), reason });
    answer.current = await change<SuppressionImport>('POST', path, file);
  };
  const next = (): void => (answer.current ? setResult(answer.current) : onClose());
  if (result) return <ImportResult result={result} onClose={onClose} />;
  return (
    <Dialog title="Import suppressions" action={{ label: 'Import', run, disabled: !file }} onClose={next}>
      <p>
        The file has the column <code>email</code>, and may have <code>list</code> and <code>reason</code>.
      </p>
      <FileField label="Suppressions file" file={file} onChange={setFile} />
      <TextField
        label="List"
        hint="for lines that name none; without one, all mail stops"
        value={list}
        onChange={setList}
      />
      <TextField label="Reason" hint="for lines that give none" value={reason} onChange={setReason} />
    </Dialog>
  );
}

function ImportResult({ result, onClose }: Props & { result: SuppressionImport }): VNode {
  const { added, existing, skipped, skippedCount } = result;
  return (
    <Dialog title="Imported" onClose={onClose}>
      <p>
        {formatNumber(added)} added, {formatNumber(existing)} already there, {formatNumber(skippedCount)} skipped.
      </p>
      {skippedCount > 0 && (
        <Notice tone="warn">
          <ul>
            {skipped.slice(0, SHOWN_SKIPPED).map(({ line, reason }, index) => (
              <li key={index}>
                Line {line}: {reason}
              </li>
            ))}
          </ul>
        </Notice>
      )}
    </Dialog>
  );
}
