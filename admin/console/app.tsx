import type { VNode } from 'preact';
import { useErrorBoundary } from 'preact/hooks';
import { EventsPage } from './activity/events-page.js';
import { WorkersPage } from './activity/workers-page.js';
import type { Session } from './data/answers.js';
import { useLocation } from './data/location.js';
import { followRights, mayChange } from './data/rights.js';
import { useQuery } from './data/use-query.js';
import { FailuresPage } from './failures/failures-page.js';
import { FindMailPage } from './find-mail/find-mail-page.js';
import { followServer } from './format/time.js';
import { InboxPage } from './inbox/inbox-page.js';
import { JobTypesPage } from './job-types/job-types-page.js';
import { JobPage } from './jobs/job-page.js';
import { JobsPage } from './jobs/jobs-page.js';
import { MailingPage } from './mailing/mailing-page.js';
import { SuppressionsPage } from './mailing/suppressions-page.js';
import { OverviewPage } from './overview/overview-page.js';
import { Empty, Loaded, Notice } from './parts/feedback.js';
import { Page } from './parts/layout.js';
import { ProfilePage } from './profiles/profile-page.js';
import { RosterPage } from './roster/roster-page.js';
import { ONLY_TO_CHANGE, Shell } from './shell.js';

export function App(): VNode {
  const session = useQuery<Session>('session', 60_000);
  const { section, item } = useLocation();
  if (!session.data) return <Loaded query={session}>{() => null}</Loaded>;
  followServer(session.data);
  followRights(session.data);
  return (
    <Shell session={session.data} section={section}>
      <Section key={`${section}/${item}`} session={session.data} section={section} item={item} />
    </Shell>
  );
}

function Section({ session, section, item }: { session: Session; section: string; item?: string }): VNode {
  const [crash] = useErrorBoundary();
  if (crash) return <Notice tone="bad">This page could not be shown ({String(crash)}). Reload to try again.</Notice>;
  if (ONLY_TO_CHANGE.includes(section) && !mayChange()) {
    return (
      <Page title="Read only">
        <Empty title="This login may only read">This page needs a login that may make changes.</Empty>
      </Page>
    );
  }
  switch (section) {
    case '':
      return <OverviewPage />;
    case 'profiles':
      return <ProfilePage name={item} signals={session.signals} />;
    case 'jobs':
      return item ? <JobPage id={item} /> : <JobsPage session={session} />;
    case 'failures':
      return <FailuresPage error={item} />;
    case 'inbox':
      return <InboxPage />;
    case 'job-types':
      return <JobTypesPage />;
    case 'workers':
      return <WorkersPage />;
    case 'events':
      return <EventsPage />;
    case 'mailing':
      return <MailingPage senders={session.senders} />;
    case 'find-mail':
      return <FindMailPage />;
    case 'suppressions':
      return <SuppressionsPage />;
    case 'roster':
      return <RosterPage available={session.rosters} />;
    default:
      return (
        <Page title="No such page">
          <Empty title="There is nothing at this address">
            Go to the <a href="#/">overview</a>.
          </Empty>
        </Page>
      );
  }
}
