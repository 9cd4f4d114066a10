import type { Job } from '../../core/index.js';
import { withInstallation } from '../installation/installation.js';
import { shellWord } from '../installation/scheduled-scripts.js';
import { asStep, say } from '../terminal/output.js';
import { stopSignal } from '../terminal/stop-signal.js';
import { writeBounce } from './bounce.js';

export type RunProgram = (args: string[]) => Promise<void>;

export const OWNER = 'owner@example.edu';

const RECIPIENTS = ['--to-file', 'samples/mail/recipients.csv'];
const DEAD_ADDRESS = 'zoe@example.edu';
const DOMAINS = ['example.edu', 'example.org', 'example.net'];
const MAX_CYCLES = 20;

/** The main job, told with the commands that a user would type. */
export async function runTour(run: RunProgram): Promise<void> {
  const type = (...args: string[]): Promise<void> => typeCommand(run, args);
  heading('1. Set the pace: 10 mails a cycle, and 40 in any hour');
  await type('profile', 'set', 'message', 'default', '--max-per-session', '10', '--max-per-hour', '40');

  heading('2. Enqueue a mailing. Cron would run a cycle each minute; here they follow at once');
  const welcome = ['--subject', 'Your place is confirmed', '--text-file', 'samples/mail/welcome.txt'];
  await type('mail', 'send', ...RECIPIENTS, ...welcome, '--notify', OWNER);
  await cycle(run, 'message');

  heading('3. Import a roster that has a few bad lines');
  for (const kind of ['students', 'sections', 'prerequisites', 'completions']) {
    await type('enroll', 'load', kind, `samples/enrollment/${kind}.csv`);
  }
  await type('enroll', 'import', 'samples/enrollment/roster.csv', '--notify', OWNER);
  await cycle(run, 'enrollment');
  await type('cycle', 'message');
  await type('failures');

  heading('4. A bounce comes back, so that address gets no more mail');
  await writeBounce('bounce.eml', DEAD_ADDRESS);
  await type('mail', 'bounces', 'read', 'bounce.eml');
  await type('mail', 'find', DEAD_ADDRESS);

  heading("5. Each recipient's domain is a group. One that is at its limit holds no other back");
  await type('profile', 'set', 'message', 'default', '--group', 'example.org', '--max-per-hour', '2');
  await type('mail', 'send', '--to-file', 'samples/mail/alumni.csv', '--subject', 'Reunion', '--text', 'Do come.');
  await cycle(run, 'message');
  await type('groups', 'message');

  heading("6. Another mailing meets the hour's limit, and the rest of it waits");
  const reminder = ['--subject', 'Classes begin', '--text', 'See you in {{ course }}.'];
  await type('mail', 'send', ...RECIPIENTS, ...reminder, '--deadline', '30m');
  await cycle(run, 'message');
  await type('jobs');
}

/** A real week and a long mailing, so that the console has something to show. */
export async function addBacklog(run: RunProgram): Promise<void> {
  heading("7. A university's week, and a mailing to 3,000 more made-up people");
  await typeCommand(run, ['profile', 'import', 'message', 'samples/university-profile.json']);
  const recipients = Array.from(
    { length: 3000 },
    (_, index) => `reader${index + 1}@${DOMAINS[index % DOMAINS.length]}`,
  );
  await withInstallation(async ({ mail }) => {
    const groups = { 'example.org': { maxPerHour: 100 } };
    await mail.setProfile(
      (await mail.getProfile()).map((entry) => ({ ...entry, perGroup: { maxPerHour: 500 }, groups })),
    );
    await mail.enqueueMailing({ recipients, subject: 'Campus news', text: 'This is a sample.' }, { notify: OWNER });
  });
  await typeCommand(run, ['pause', 'message', '--group', 'example.net', '--for', '2h']);
}

function heading(text: string): void {
  if (!stopSignal().aborted) say(['', text, '─'.repeat(text.length)]);
}

async function typeCommand(run: RunProgram, args: string[]): Promise<void> {
  stopSignal().throwIfAborted();
  say(['', `$ offpeak ${args.map(shellWord).join(' ')}`]);
  await asStep(() => run(args));
}

/** Runs cycles for as long as the newest job gets on. */
async function cycle(run: RunProgram, taskType: string): Promise<void> {
  for (let count = 0; count < MAX_CYCLES; count++) {
    await typeCommand(run, ['cycle', taskType]);
    const { job, goesOn } = await withInstallation(async ({ offpeak }) => {
      const job = (await offpeak.jobs.list()).find(({ type }) => type !== 'notice') as Job;
      const last = (await offpeak.status()).taskTypes.find(({ name }) => name === taskType)?.lastCycle;
      return { job, goesOn: !job.endedAt && last?.stoppedBy === 'cycle-limit' };
    });
    say(progressOf(job));
    if (!goesOn) return;
  }
}

function progressOf({ id, counts: { total, pending, running } }: Job): string {
  const ended = total - pending - running;
  return `job ${id} ${'█'.repeat(Math.round((30 * ended) / total)).padEnd(30, '░')} ${ended} of ${total}`;
}
