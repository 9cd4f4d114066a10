import type { ComponentChildren, VNode } from 'preact';
import type { Query } from '../data/use-query.js';

export type Tone = 'plain' | 'info' | 'good' | 'warn' | 'bad';

interface Toned {
  tone?: Tone;
  children: ComponentChildren;
}

export function Badge({ tone = 'plain', children }: Toned): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Notice({ tone = 'plain', children }: Toned): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

function Loading({ children = 'Loading…' }: { children?: string }): VNode {
  return (
    <p class="loading" role="status">
      {children}
    </p>
  );
}

interface LoadedProps<Data> {
  query: Query<Data>;
  children: (data: Data) => ComponentChildren;
}

/** Shows a query's data, and above it the reason when that is not current. */
export function Loaded<Data>({ query: { data, error }, children }: LoadedProps<Data>): VNode {
  return (
    <>
      {error && (
        <Notice tone="bad">
          {error.message} {data && 'What is shown may be out of date.'}
        </Notice>
      )}
      {data ? children(data) : !error && <Loading />}
    </>
  );
}
