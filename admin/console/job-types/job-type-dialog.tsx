import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { JobType } from '../data/answers.js';
import { change } from '../data/api.js';
import { Dialog } from '../parts/dialog.js';
import { DurationField } from '../parts/duration-field.js';
import { Checkbox, NumberField, TextField } from '../parts/fields.js';
import { LimitFields } from '../parts/limit-fields.js';
import { toast } from '../parts/toast.js';
import { useSettings } from '../parts/use-settings.js';

type Alerts = JobType['alerts'];

interface Props {
  /** Absent for a new one. */
  type?: JobType;
  others?: JobType[];
  onClose: () => void;
}

export function JobTypeDialog({ type, others = [], onClose }: Props): VNode {
  const [name, setName] = useState(type?.name ?? '');
  const { bind, edits, values, set } = useSettings<Partial<JobType>>(type ?? {});
  const run = async (): Promise<void> => {
    if (others.some((other) => other.name === name.trim())) throw new Error(`${name} exists. Edit it in the list.`);
    await change('PATCH', `job-types/${encodeURIComponent(name.trim())}`, edits);
    toast(`Saved ${name}.`);
  };
  return (
    <Dialog title={type ? `Edit ${name}` : 'Add a job type'} action={{ label: 'Save', run }} onClose={onClose}>
      {!type && <TextField label="Name" required value={name} onChange={setName} />}
      <div class="row">
        <NumberField label="Starts an hour" placeholder="No limit" min={0} {...bind('maxPerHour')} />
        <NumberField label="Starts a cycle" placeholder="No limit" min={0} {...bind('maxPerSession')} />
      </div>
      <LimitFields except={['maxPerHour']} value={values} onChange={set} />
      <div class="row">
        <NumberField label="Attempts" placeholder="As the task type" min={1} {...bind('maxAttempts')} />
        <NumberField label="Default priority" placeholder="None" {...bind('defaultPriority')} />
      </div>
      <DurationField label="Deadline after" {...bind('defaultDurationSeconds')} />
      <p class="hint">A field that you clear goes back to what the application's code declares.</p>
      <AlertFields {...bind('alerts')} />
    </Dialog>
  );
}

function AlertFields({ value: alerts = [], onChange }: { value?: Alerts; onChange: (alerts: Alerts) => void }): VNode {
  return (
    <fieldset class="stack">
      <legend>Alerts</legend>
      {alerts.length === 0 && <p class="hint">Nobody but its owner gets an email when a job of this type ends.</p>}
      {alerts.map((alert, at) => (
        <div key={at} class="repeated">
          <TextField
            label={`Address ${at + 1}`}
            type="email"
            required
            value={alert.address}
            onChange={(address) => onChange(alerts.with(at, { ...alert, address }))}
          />
          <Checkbox
            label="Failures only"
            value={alert.onlyFailures}
            onChange={(onlyFailures) => onChange(alerts.with(at, { ...alert, onlyFailures }))}
          />
          <button
            type="button"
            class="small"
            aria-label={`Remove address ${at + 1}`}
            onClick={() => onChange(alerts.toSpliced(at, 1))}
          >
            Remove
          </button>
        </div>
      ))}
      <div>
        <button type="button" class="small" onClick={() => onChange([...alerts, { address: '', onlyFailures: false }])}>
          Add an address
        </button>
      </div>
    </fieldset>
  );
}
