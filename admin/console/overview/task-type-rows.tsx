import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Status, TaskTypeStatus } from '../data/answers.js';
import { count, formatNumber } from '../format/amounts.js';
import { Badge } from '../parts/feedback.js';
import { Icon } from '../parts/icon.js';
import { fullest, Meter, usesOf } from './meters.js';
import { TaskTypeDetails } from './task-type-details.js';
import { attentionOf, isUnused, stateOf } from './type-state.js';

/** With more task types than this, only the one that needs attention most opens by itself. */
const FEW = 5;

/** What needs attention comes first, and then the busiest. */
export function TaskTypeRows({ status: { taskTypes, now } }: { status: Status }): VNode {
  const list = useRef<HTMLDivElement>(null);
  const [load] = useState(() => new Map(taskTypes.map((one) => [one.name, one.backlog.total + one.usage.day.used])));
  const [chosen, setChosen] = useState(new Map<string, boolean>());
  const attention = useRef(new Map<string, number>());
  // Rows must not change places under the pointer or the keyboard.
  if (!list.current?.matches(':hover, :focus-within')) {
    attention.current = new Map(taskTypes.map((type) => [type.name, attentionOf(type, now)]));
  }
  const need = ({ name }: TaskTypeStatus): number => attention.current.get(name) ?? 0;
  const sorted = taskTypes.toSorted((a, b) => need(b) - need(a) || (load.get(b.name) ?? 0) - (load.get(a.name) ?? 0));
  const opensByItself = (type: TaskTypeStatus, at: number): boolean =>
    taskTypes.length > FEW ? at === 0 && need(type) > 0 : !isUnused(type);
  return (
    <div ref={list} class="types">
      {sorted.map((type, at) => (
        <Row
          key={type.name}
          type={type}
          open={chosen.get(type.name) ?? opensByItself(type, at)}
          onToggle={(open) => setChosen(new Map(chosen).set(type.name, open))}
        />
      ))}
    </div>
  );
}

function Row({
  type,
  open,
  onToggle,
}: {
  type: TaskTypeStatus;
  open: boolean;
  onToggle: (open: boolean) => void;
}): VNode {
  const { name, failures, groups, backlog } = type;
  const [state, tone] = stateOf(type);
  const use = !isUnused(type) && fullest(usesOf(type.windows));
  return (
    <section class={open ? 'type open' : 'type'} aria-label={name}>
      <div class="type-row">
        <h2>
          <button aria-expanded={open} onClick={() => onToggle(!open)}>
            <Icon name="right" /> {name}
          </button>
        </h2>
        <div class="actions">
          <Badge tone={tone}>{state}</Badge>
          {failures.failed > 0 && <Badge tone="bad">{formatNumber(failures.failed)} failed</Badge>}
          {failures.uncertain > 0 && <Badge tone="warn">{formatNumber(failures.uncertain)} uncertain</Badge>}
          {groups.inOutage > 0 && <Badge tone="bad">{count(groups.inOutage, 'group')} down</Badge>}
          {groups.paused > 0 && <Badge tone="warn">{count(groups.paused, 'group')} paused</Badge>}
        </div>
        {!open && state !== 'Idle' && (
          <p class="muted">
            {backlog.total > 0 && <strong>{formatNumber(backlog.total)} waiting. </strong>}
            {type.summary}
          </p>
        )}
        {!open && use && <Meter {...use} />}
      </div>
      {open && <TaskTypeDetails type={type} />}
    </section>
  );
}
