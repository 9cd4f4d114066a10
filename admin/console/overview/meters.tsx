import type { VNode } from 'preact';
import { spanOf } from '../../../core/model/limit-words.js';
import { formatNumber } from '../format/amounts.js';

export interface Use {
  label: string;
  used: number;
  limit: number | null;
  reserved?: number;
}

const LABELS: Record<string, string> = { '1h': 'Last 60 minutes', '1d': 'Last 24 hours' };

export function usesOf(windows: readonly (Omit<Use, 'label'> & { window: string })[]): Use[] {
  return windows.map((use) => ({ ...use, label: LABELS[use.window] ?? `Last ${spanOf(use.window)}` }));
}

function shareOf({ used, limit }: Use): number {
  return limit === null || used === 0 ? 0 : Math.min(1, used / limit);
}

export function fullest(uses: readonly Use[]): Use | undefined {
  return uses.toSorted((a, b) => shareOf(b) - shareOf(a))[0];
}

export function Meter(use: Use): VNode {
  const { label, used, limit, reserved = 0 } = use;
  return (
    <div class="meter">
      <span>{label}</span>
      <span>
        <strong>{formatNumber(used)}</strong> {limit === null ? '· no limit' : `of ${formatNumber(limit)}`}
        {reserved > 0 && `, ${formatNumber(reserved)} reserved`}
      </span>
      {limit !== null && (
        <div class="bar" aria-hidden="true">
          <i class={used + reserved >= limit ? 'warn' : 'info'} style={{ width: `${shareOf(use) * 100}%` }} />
        </div>
      )}
    </div>
  );
}

export function Meters({ uses }: { uses: readonly Use[] }): VNode {
  return (
    <div class="stack meters">
      {uses.map((use) => (
        <Meter key={use.label} {...use} />
      ))}
    </div>
  );
}
