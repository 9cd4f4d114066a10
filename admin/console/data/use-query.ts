import { useEffect, useState } from 'preact/hooks';
import { ApiError, request } from './api.js';

export const LIVE = 3000;
/** For what costs the server more, or changes less. */
export const SLOW = 15_000;

/** A frozen server refuses nothing, so its silence is reported. A slow one still gets a minute to answer. */
const SILENCE_MS = 8000;
const PATIENCE_MS = 60_000;
const SILENT = new ApiError('UNREACHABLE', 'The server is not answering.');

export interface Query<Data> {
  data?: Data;
  error?: ApiError;
}

/** Reads a path now, after each change, and every `everyMs` while the tab is seen. The last data stays meanwhile. */
export function useQuery<Data>(path: string | undefined, everyMs?: number): Query<Data> {
  const [query, setQuery] = useState<Query<Data>>({});
  useEffect(() => {
    if (path === undefined) return;
    let timer: number | undefined;
    let reading: AbortController | undefined;
    const stop = (): void => {
      clearTimeout(timer);
      reading?.abort();
    };
    const read = async (): Promise<void> => {
      stop();
      const { signal } = (reading = new AbortController());
      timer = window.setTimeout(() => {
        setQuery((last) => ({ data: last.data, error: SILENT }));
        timer = window.setTimeout(readIfSeen, PATIENCE_MS - SILENCE_MS);
      }, SILENCE_MS);
      const outcome: Query<Data> = await request<Data>('GET', path, { signal }).then(
        (data) => ({ data }),
        (error: ApiError) => ({ error }),
      );
      if (signal.aborted) return;
      clearTimeout(timer);
      setQuery((last) => ({ data: last.data, ...outcome }));
      // Counted from the answer, so that a slow server is never asked twice at once.
      const wait = outcome.error ? LIVE : everyMs;
      if (wait) timer = window.setTimeout(readIfSeen, wait);
    };
    const readIfSeen = (): void => void (document.hidden || read());
    const listening = new AbortController();
    addEventListener('offpeak:changed', readIfSeen, listening);
    document.addEventListener('visibilitychange', readIfSeen, listening);
    void read();
    return () => {
      stop();
      listening.abort();
    };
  }, [path, everyMs]);
  return path === undefined ? {} : query;
}
