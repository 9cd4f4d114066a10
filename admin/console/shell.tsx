import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Session } from './data/answers.js';
import { mayChange } from './data/rights.js';
import { formatClock, useNow } from './format/time.js';
import { Icon, type IconName } from './parts/icon.js';
import { Toasts } from './parts/toast.js';

const SECTIONS: [section: string, label: string, icon: IconName][] = [
  ['', 'Overview', 'chart'],
  ['profiles', 'Profiles', 'calendar'],
  ['jobs', 'Jobs', 'list'],
  ['failures', 'Failures', 'warning'],
  ['inbox', 'Inbox and topics', 'download'],
  ['job-types', 'Job types', 'sliders'],
  ['workers', 'Workers', 'server'],
  ['events', 'Event log', 'clock'],
  ['mailing', 'Write a mailing', 'mail'],
  ['find-mail', 'Find a mail', 'search'],
  ['suppressions', 'Suppressions', 'barred'],
  ['roster', 'Upload a roster', 'upload'],
];

/** The sections that have nothing to read. */
export const ONLY_TO_CHANGE = ['mailing', 'roster'];

const LOGO = document.querySelector<HTMLLinkElement>('link[rel=icon]')?.href;

interface Props {
  session: Session;
  section: string;
  children: ComponentChildren;
}

export function Shell({ session, section, children }: Props): VNode {
  const [menuOpen, setMenuOpen] = useState(false);
  useEffect(() => setMenuOpen(false), [section]);
  return (
    <div class="shell">
      <header class={menuOpen ? 'sidebar open' : 'sidebar'}>
        <a class="brand" href="#/">
          <img src={LOGO} alt="" /> Offpeak
        </a>
        <button class="menu" aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)}>
          <Icon name="menu" /> Menu
        </button>
        <nav aria-label="Sections">
          {SECTIONS.filter(([name]) => mayChange() || !ONLY_TO_CHANGE.includes(name)).map(([name, label, icon]) => (
            <a key={name} href={`#/${name}`} aria-current={name === section ? 'page' : undefined}>
              <Icon name={icon} /> {label}
            </a>
          ))}
        </nav>
        <div class="session">
          <Clock timeZone={session.timeZone} />
          {session.via === 'password' ? (
            // Unsent drafts must not be left for the next person at this browser.
            <form method="post" action="logout" onSubmit={() => sessionStorage.clear()}>
              <button class="small">Log out</button>
            </form>
          ) : (
            <small>{session.name}</small>
          )}
        </div>
      </header>
      <main>{children}</main>
      <Toasts />
    </div>
  );
}

function Clock({ timeZone }: { timeZone: string }): VNode {
  return (
    <p>
      <strong>{formatClock(useNow())}</strong>
      <small>{timeZone}</small>
      {!mayChange() && <small>Read only</small>}
    </p>
  );
}
