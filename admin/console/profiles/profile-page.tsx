import type { VNode } from 'preact';
import type { TaskType } from '../data/answers.js';
import { taskTypePath } from '../data/api.js';
import { profileLink } from '../data/location.js';
import { LIVE, useQuery } from '../data/use-query.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { ProfileEditor } from './profile-editor.js';

export function ProfilePage({ name, signals }: { name?: string; signals: string[] }): VNode {
  const query = useQuery<{ taskTypes: TaskType[] }>('task-types', LIVE);
  const types = query.data?.taskTypes ?? [];
  const type = types.find((one) => one.name === (name ?? 'message')) ?? (name ? undefined : types[0]);
  const tabs = types.length > 0 && (
    <nav class="choice" aria-label="Task types">
      {types.map((one) => (
        <a key={one.name} href={profileLink(one.name)} aria-current={one === type ? 'page' : undefined}>
          {one.name}
        </a>
      ))}
    </nav>
  );
  return (
    <Page title="Profiles" lead="How many tasks may start, at each hour of the week." actions={tabs}>
      <Loaded query={query}>
        {() =>
          type ? (
            <ProfileEditor
              key={type.name}
              subject={{ ...type, type, path: taskTypePath(type.name) }}
              signals={signals}
            />
          ) : (
            <Empty title={name ? `There is no task type “${name}”` : 'No task types yet'}>
              A task type gets its profile when a process first passes its queue to <code>connect</code>.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
