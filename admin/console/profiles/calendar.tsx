import type { VNode } from 'preact';
import { DAY, MINUTE } from '../../../core/model/time.js';
import { formatMinute } from '../../../core/rules/profiles/days-and-times.js';
import { partsOfWallTime, useNow, wallTime } from '../format/time.js';
import { hueOf, limitsOf, settingsOf, timesOf } from './entry-text.js';
import { useDrag, type DragActions } from './use-drag.js';
import { clashesOf, COLUMNS, DAY_MINUTES, gapsOf, type Piece, type Span } from './week.js';

interface Props extends DragActions {
  monday: number;
  pieces: Piece[];
  selected: number | undefined;
  /** On a touch screen a drag scrolls, unless this is set. */
  drawing: boolean;
}

const LABELLED_HOURS = [0, 3, 6, 9, 12, 15, 18, 21];
/** Of a day's width, so that what lies beneath a piece can still be seen and clicked. */
const INDENT = 0.14;

function boxOf({ column, from, to }: Span, depth = 0): Record<string, string> {
  const indent = Math.min(depth, 4) * INDENT;
  const percent = (share: number): string => `${share * 100}%`;
  return {
    left: percent((column + indent) / 7),
    width: percent((1 - indent) / 7),
    top: percent(from / DAY_MINUTES),
    height: percent((to - from) / DAY_MINUTES),
  };
}

export function Calendar({ monday, pieces, selected, drawing, ...actions }: Props): VNode {
  const { drawn, handlers } = useDrag(pieces, actions);
  const wall = wallTime(useNow());
  const today = Math.floor(wall / DAY) - monday;
  const minute = (wall % DAY) / MINUTE;
  return (
    <div
      class="calendar"
      role="img"
      aria-label="The week as a calendar. The list of entries has the same, and edits it by keyboard."
    >
      <div class="days">
        {COLUMNS.map((column) => {
          const { weekday, day } = partsOfWallTime((monday + column) * DAY);
          return (
            <div key={column} class={column === today ? 'today' : undefined}>
              {weekday} <b>{day}</b>
            </div>
          );
        })}
      </div>
      <div class="hours">
        {LABELLED_HOURS.map((hour) => (
          <span key={hour}>{formatMinute(hour * 60)}</span>
        ))}
      </div>
      <div class={drawing ? 'week drawing' : 'week'} {...handlers}>
        {gapsOf(pieces).map((gap) => (
          <div key={`${gap.column} ${gap.from}`} class="gap" style={boxOf(gap)} />
        ))}
        {pieces.map((piece, at) => (
          <Block
            key={`${piece.index} ${piece.column} ${piece.begins}`}
            piece={piece}
            at={at}
            selected={piece.index === selected}
          />
        ))}
        {clashesOf(pieces).map((clash, at) => (
          <div key={`clash ${at}`} class="clash" style={boxOf(clash)} />
        ))}
        {drawn.map((span) => (
          <div key={`drawn ${span.column}`} class="drawn" style={boxOf(span)}>
            {formatMinute(span.from)}–{formatMinute(span.to)}
          </div>
        ))}
        {COLUMNS.includes(today) && (
          <div class="now" style={{ top: `${(minute / DAY_MINUTES) * 100}%` }}>
            <i style={{ left: `${(today / 7) * 100}%` }} />
          </div>
        )}
      </div>
    </div>
  );
}

function Block({ piece, at, selected }: { piece: Piece; at: number; selected: boolean }): VNode {
  const { entry, index, begins, ends, depth } = piece;
  return (
    <div
      class={`block ${hueOf(entry, index)} ${selected ? 'selected' : ''}`}
      style={boxOf(piece, depth)}
      data-piece={at}
      title={`${entry.name}\n${timesOf(entry)}\n${settingsOf(entry)}`}
    >
      <div>
        <strong>{entry.name}</strong>
        {[...limitsOf(entry), ...Object.keys(entry.when ?? {}).map((signal) => `if ${signal} fits`)].map((line) => (
          <span key={line}>{line.replace(/ an? /, '/')}</span>
        ))}
      </div>
      {begins && <i data-edge="start" />}
      {ends && <i data-edge="end" />}
    </div>
  );
}
