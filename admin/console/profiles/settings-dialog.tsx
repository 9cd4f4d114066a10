import type { VNode } from 'preact';
import type { TaskType } from '../data/answers.js';
import { change, taskTypePath } from '../data/api.js';
import { Dialog } from '../parts/dialog.js';
import { DurationField } from '../parts/duration-field.js';
import { NumberField } from '../parts/fields.js';
import { Facts } from '../parts/layout.js';
import { useSettings } from '../parts/use-settings.js';

export function SettingsDialog({ type, onClose }: { type: TaskType; onClose: () => void }): VNode {
  const { bind, edits } = useSettings(type);
  const action = { label: 'Save', run: () => change('PATCH', taskTypePath(type.name), edits) };
  return (
    <Dialog title={`Settings of ${type.name}`} action={action} onClose={onClose}>
      <Facts
        facts={{
          Guarantee: type.guarantee,
          'At once in each process': type.remote ? 'As each remote worker asks' : type.concurrency,
        }}
      />
      <div class="row">
        <NumberField label="Attempts" min={1} {...bind('maxAttempts')} />
        <NumberField label="At once on all hosts" placeholder="No limit" min={1} {...bind('maxRunning')} />
      </div>
      <NumberField label="Default priority" placeholder="None" {...bind('defaultPriority')} />
      <DurationField label="Deadline after" {...bind('defaultDurationSeconds')} />
      <p class="hint">A field that you clear goes back to what the application's code declares.</p>
    </Dialog>
  );
}
