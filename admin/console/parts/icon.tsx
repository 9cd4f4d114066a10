import type { VNode } from 'preact';

const PATHS = {
  barred: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM5.6 5.6l12.8 12.8',
  calendar: 'M4 6h16v14H4zM4 10h16M8 3v4m8-4v4',
  chart: 'M5 20V10m7 10V4m7 16v-7',
  clock: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zm0 4v5l3 2',
  download: 'M12 4v11m-4-4 4 4 4-4M5 20h14',
  left: 'm14 6-6 6 6 6',
  list: 'M9 6h11M9 12h11M9 18h11M4 6h.5M4 12h.5M4 18h.5',
  mail: 'M3 6h18v13H3zm0 1 9 7 9-7',
  menu: 'M4 7h16M4 12h16M4 17h16',
  plus: 'M12 5v14M5 12h14',
  right: 'm10 6 6 6-6 6',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14zm5 12 4 4',
  server: 'M4 4h16v6H4zm0 10h16v6H4zm4-7h.5M8 17h.5',
  sliders: 'M4 7h16M4 17h16M9 4v6m6 4v6',
  upload: 'M12 16V5M8 9l4-4 4 4M5 20h14',
  warning: 'M12 4 3 20h18zm0 6v4m0 3v.5',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
