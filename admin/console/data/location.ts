import { useEffect, useState } from 'preact/hooks';
import { withQuery } from './api.js';

interface Location {
  section: string;
  item?: string;
  query: Record<string, string | undefined>;
}

// Pages are addressed in the fragment, so that the console need not know where it is mounted.
function read(): Location {
  const [path = '', search] = location.hash.slice(2).split('?');
  const [section = '', item] = path.split('/').map((part) => new URLSearchParams(`=${part}`).get('') ?? '');
  return { section, item: item || undefined, query: Object.fromEntries(new URLSearchParams(search)) };
}

export function useLocation(): Location {
  const [, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return read();
}

/** Keeps filters in the address, so that Back and bookmarks return to them. A new filter starts at the first page. */
export function setQuery(changes: Location['query']): void {
  location.replace(withQuery(location.hash.replace(/\?.*/, ''), { ...read().query, pages: undefined, ...changes }));
}

export function profileLink(taskType: string): string {
  return `#/profiles/${encodeURIComponent(taskType)}`;
}

export function quotaLink(quota: string): string {
  return withQuery('#/profiles', { quota });
}
