import type { VNode } from 'preact';
import { count } from '../format/amounts.js';
import { Notice } from '../parts/feedback.js';
import { Icon } from '../parts/icon.js';
import { whyTooMany } from './letter.js';

interface Props {
  files: readonly File[];
  onChange: (files: File[]) => void;
}

export function AttachmentsField({ files, onChange }: Props): VNode {
  const add = (input: HTMLInputElement): void => {
    const added = [...(input.files ?? [])];
    // A file that is chosen again has been corrected.
    onChange([...files.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
    input.value = '';
  };
  const problem = whyTooMany(files);
  return (
    <>
      <div class="file-field">
        <Icon name="upload" />
        <strong>Attach files, or drop them here</strong>
        <input
          type="file"
          multiple
          title=""
          aria-label="Attachments"
          onChange={({ currentTarget }) => add(currentTarget)}
        />
      </div>
      {files.map((file) => (
        <div key={file.name} class="actions">
          <button
            class="small"
            aria-label={`Remove ${file.name}`}
            onClick={() => onChange(files.filter((other) => other !== file))}
          >
            Remove
          </button>
          <span class="as-written" dir="auto">
            {file.name}
          </span>
          <small class="muted">{count(Math.ceil(file.size / 1024), 'KB', 'KB')}</small>
        </div>
      ))}
      {problem && <Notice tone="bad">{problem}</Notice>}
    </>
  );
}
