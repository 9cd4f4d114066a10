import type { VNode } from 'preact';
import type { ProfileEntry } from '../../../core/model/profile-entry.js';
import type { ProfileVersion } from '../data/answers.js';
import { useQuery, type Query } from '../data/use-query.js';
import { formatTime } from '../format/time.js';
import { Dialog } from '../parts/dialog.js';
import { Badge, Loaded, Notice } from '../parts/feedback.js';
import { toast } from '../parts/toast.js';
import { changesBetween } from './entry-changes.js';
import { ChangeList } from './entry-text.js';
import type { Subject } from './subject.js';

function useVersions({ path }: Subject): Query<{ versions: ProfileVersion[] }> {
  return useQuery(`${path}/profile/versions`);
}

interface VersionsProps {
  subject: Subject;
  hasDraft: boolean;
  onRestore: (entries: ProfileEntry[]) => void;
  onClose: () => void;
}

export function VersionsDialog({ subject, hasDraft, onRestore, onClose }: VersionsProps): VNode {
  const query = useVersions(subject);
  const restore = ({ version, entries }: ProfileVersion): void => {
    onRestore(entries);
    onClose();
    toast(`Version ${version} is in the editor. It applies once it is saved.`);
  };
  return (
    <Dialog title={`Versions of ${subject.name}`} wide onClose={onClose}>
      {hasDraft && <Notice tone="warn">Restoring a version replaces your unsaved changes.</Notice>}
      <Loaded query={query}>
        {({ versions }) =>
          versions.map((one, at) => (
            <div key={one.version} class="version stack">
              <div class="card-head">
                <h3>
                  Version {one.version}{' '}
                  <small>
                    {formatTime(one.createdAt)} {one.by && `by ${one.by}`}
                  </small>
                </h3>
                {at === 0 ? (
                  <Badge tone="good">In force</Badge>
                ) : (
                  <button
                    type="button"
                    class="small"
                    aria-label={`Restore version ${one.version}`}
                    onClick={() => restore(one)}
                  >
                    Restore
                  </button>
                )}
              </div>
              <ChangeList changes={changesBetween(versions[at + 1]?.entries ?? [], one.entries)} />
            </div>
          ))
        }
      </Loaded>
    </Dialog>
  );
}

interface ConflictProps {
  subject: Subject;
  /** The entries from which this admin began. */
  base: ProfileEntry[];
  onMerge: () => void;
  onDiscard: () => void;
}

export function Conflict({ subject, base, onMerge, onDiscard }: ConflictProps): VNode {
  const by = useVersions(subject).data?.versions[0]?.by;
  return (
    <div class="card conflict" role="alert">
      <h2>
        {by ?? 'Someone'} saved version {subject.profileVersion} while you were editing
      </h2>
      <ChangeList changes={changesBetween(base, subject.profile)} />
      <div class="actions">
        <button class="primary" onClick={onMerge}>
          Put my changes on top of theirs
        </button>
        <button onClick={onDiscard}>Discard my changes</button>
      </div>
    </div>
  );
}
