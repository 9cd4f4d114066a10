import type { VNode } from 'preact';
import type { Quota, TaskType } from '../data/answers.js';
import { taskTypePath } from '../data/api.js';
import { profileLink, quotaLink, useLocation } from '../data/location.js';
import { LIVE, useQuery } from '../data/use-query.js';
import { Empty, Loaded } from '../parts/feedback.js';
import { SelectField } from '../parts/fields.js';
import { Page } from '../parts/layout.js';
import { ProfileEditor } from './profile-editor.js';
import type { Subject } from './subject.js';

const MAX_TABS = 7;

export function ProfilePage({ name, signals }: { name?: string; signals: string[] }): VNode {
  const { quota } = useLocation().query;
  const typeQuery = useQuery<{ taskTypes: TaskType[] }>('task-types', LIVE);
  const quotaQuery = useQuery<{ quotas: Quota[] }>('quotas', LIVE);
  const types = (typeQuery.data?.taskTypes ?? []).map((type) => ({ ...type, type, path: taskTypePath(type.name) }));
  const quotas = (quotaQuery.data?.quotas ?? []).map((one) => ({
    ...one,
    path: `quotas/${encodeURIComponent(one.name)}`,
  }));
  const subject = quota
    ? quotas.find((one) => one.name === quota)
    : (types.find((one) => one.name === (name ?? 'message')) ?? (name ? undefined : types[0]));
  const lead = `How ${quota ? 'much of the quota tasks may spend' : 'many tasks may start'}, at each hour of the week.`;
  const missing = quota ? `There is no quota “${quota}”` : name && `There is no task type “${name}”`;
  return (
    <Page title="Profiles" lead={lead} actions={<Chooser subjects={[...types, ...quotas]} chosen={subject} />}>
      <Loaded<object> query={quota ? quotaQuery : typeQuery}>
        {() =>
          subject ? (
            <ProfileEditor key={subject.path} subject={subject} signals={signals} />
          ) : (
            <Empty title={missing ?? 'No task types yet'}>
              It gets its profile when a process first passes it to <code>connect</code>.
            </Empty>
          )
        }
      </Loaded>
    </Page>
  );
}

function Chooser({ subjects, chosen }: { subjects: Subject[]; chosen: Subject | undefined }): VNode | null {
  const linkOf = ({ name, type }: Subject): string => (type ? profileLink(name) : quotaLink(name));
  const choices = subjects.map((one) => [linkOf(one), one.type ? one.name : `${one.name} (quota)`] as const);
  const current = chosen ? linkOf(chosen) : '';
  if (choices.length === 0) return null;
  if (choices.length > MAX_TABS) {
    return (
      <SelectField label="Profile of" choices={choices} value={current} onChange={(link) => location.assign(link)} />
    );
  }
  return (
    <nav class="choice" aria-label="Profiles">
      {choices.map(([link, label]) => (
        <a key={link} href={link} aria-current={link === current ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}
