import { useRef, useState } from 'preact/hooks';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import { COLUMNS, DAY_MINUTES, resized, STEP, type Piece, type Span } from './week.js';

export interface DragActions {
  onSelect: (index: number | undefined) => void;
  onResize: (index: number, entry: ProfileEntry) => void;
  onDraw: (spans: Span[]) => void;
}

interface Place {
  column: number;
  minute: number;
}

interface Gesture {
  x: number;
  y: number;
  origin: Place;
  piece?: Piece;
  edge?: 'start' | 'end';
  moved: boolean;
}

type PointerHandlers = Record<`onPointer${'Down' | 'Move' | 'Up' | 'Cancel'}`, (event: PointerEvent) => void>;

/** A hand that clicks moves a little. */
const CLICK_PIXELS = 5;

function placeOf({ currentTarget, clientX, clientY }: PointerEvent): Place {
  const { left, top, width, height } = (currentTarget as Element).getBoundingClientRect();
  const share = (offset: number, size: number): number => Math.max(0, Math.min(offset / size, 0.9999));
  return { column: Math.floor(share(clientX - left, width) * 7), minute: share(clientY - top, height) * DAY_MINUTES };
}

function spansBetween(a: Place, b: Place): Span[] {
  const snap = (minute: number): number => Math.round(minute / STEP) * STEP;
  const from = Math.min(snap(Math.min(a.minute, b.minute)), DAY_MINUTES - STEP);
  const to = Math.max(snap(Math.max(a.minute, b.minute)), from + STEP);
  const columns = COLUMNS.slice(Math.min(a.column, b.column), Math.max(a.column, b.column) + 1);
  return columns.map((column) => ({ column, from, to }));
}

/** A click selects, a drag from an edge resizes, and any other drag draws. `drawn` is what is being drawn. */
export function useDrag(pieces: readonly Piece[], actions: DragActions): { drawn: Span[]; handlers: PointerHandlers } {
  const gesture = useRef<Gesture | undefined>(undefined);
  const [drawn, setDrawn] = useState<Span[]>([]);
  const finish = (): Gesture | undefined => {
    const last = gesture.current;
    gesture.current = undefined;
    setDrawn([]);
    return last;
  };
  const handlers: PointerHandlers = {
    onPointerDown(event) {
      if (event.button !== 0 || !event.isPrimary) return;
      const target = event.target as HTMLElement;
      const piece = pieces[Number(target.closest<HTMLElement>('[data-piece]')?.dataset.piece)];
      const edge = target.dataset.edge as Gesture['edge'];
      gesture.current = { x: event.clientX, y: event.clientY, origin: placeOf(event), piece, edge, moved: false };
      // The piece under the pointer may be redrawn during the drag, so the calendar itself follows the pointer.
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
    },
    onPointerMove(event) {
      const { current } = gesture;
      if (!current) return;
      current.moved ||= Math.hypot(event.clientX - current.x, event.clientY - current.y) > CLICK_PIXELS;
      if (!current.moved) return;
      const { piece, edge, origin } = current;
      const place = placeOf(event);
      if (piece && edge) actions.onResize(piece.index, resized(piece, edge, Math.round(place.minute / STEP) * STEP));
      else setDrawn(spansBetween(origin, place));
    },
    onPointerUp(event) {
      const last = finish();
      if (!last) return;
      if (last.moved && !last.edge) actions.onDraw(spansBetween(last.origin, placeOf(event)));
      else actions.onSelect(last.piece?.index);
    },
    onPointerCancel: finish,
  };
  return { drawn, handlers };
}
