import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Day } from '../../../core/model/profile-entry.js';
import { DAY } from '../../../core/model/time.js';
import { formatDays, formatMinute } from '../../../core/rules/profiles/days-and-times.js';
import { now, partsOfWallTime, wallTime, zoneName } from '../format/time.js';
import { Icon } from '../parts/icon.js';
import { Card } from '../parts/layout.js';
import { Calendar } from './calendar.js';
import type { DragActions } from './use-drag.js';
import { DAY_MINUTES, dayOfColumn, gapsOf, mondayOf, type Piece, type Span } from './week.js';

interface Props extends DragActions {
  monday: number;
  onMonday: (monday: number) => void;
  pieces: Piece[];
  selected: number | undefined;
}

export function thisMonday(): number {
  return mondayOf(Math.floor(wallTime(now()) / DAY));
}

/** `Sat–Wed 17:00–00:00; Fri all day` */
function describeGaps(gaps: readonly Span[]): string {
  const daysByTimes = new Map<string, Day[]>();
  for (const { column, from, to } of gaps) {
    const times = to - from === DAY_MINUTES ? 'all day' : `${formatMinute(from)}–${formatMinute(to)}`;
    daysByTimes.set(times, [...(daysByTimes.get(times) ?? []), dayOfColumn(column)]);
  }
  return [...daysByTimes].map(([times, days]) => `${formatDays(days)} ${times}`).join('; ');
}

export function WeekCard({ onMonday, onDraw, ...calendar }: Props): VNode {
  const { monday, pieces } = calendar;
  const [drawing, setDrawing] = useState(false);
  const [first, last] = [partsOfWallTime(monday * DAY), partsOfWallTime((monday + 6) * DAY)];
  const gaps = gapsOf(pieces);
  const draw = (spans: Span[]): void => {
    setDrawing(false);
    onDraw(spans);
  };
  const actions = (
    <>
      <button class="small touch-only" aria-pressed={drawing} onClick={() => setDrawing(!drawing)}>
        Draw
      </button>
      <button class="small" aria-label="Previous week" onClick={() => onMonday(monday - 7)}>
        <Icon name="left" />
      </button>
      <button class="small" onClick={() => onMonday(thisMonday())}>
        This week
      </button>
      <button class="small" aria-label="Next week" onClick={() => onMonday(monday + 7)}>
        <Icon name="right" />
      </button>
    </>
  );
  return (
    <Card title={`${first.day} ${first.month} – ${last.day} ${last.month} ${last.year}`} actions={actions}>
      <Calendar {...calendar} drawing={drawing} onDraw={draw} />
      {gaps.length > 0 && (
        <p class="key gaps">
          <span>
            <strong>Gaps, when nothing runs:</strong> {describeGaps(gaps)}
          </span>
        </p>
      )}
      <p class="hint">Drag to add an entry, and drag its top or bottom edge to resize it. Times are in {zoneName()}.</p>
    </Card>
  );
}
