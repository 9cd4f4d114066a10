// The link in a mailing. Its token is all the proof there is: a provider posts to it with no login, cookie or origin.
import type { Context, Env, Hono } from 'hono';
import { html } from 'hono/html';
import { sendersOf } from '../clients/messaging/senders.js';
import { TEST_TOKEN } from '../clients/messaging/unsubscribe/list-headers.js';
import { type Standing, UnsubscribeLinks } from '../clients/messaging/unsubscribe/unsubscribe-links.js';
import type { Offpeak } from '../core/index.js';
import { type Markup, openPage } from './http/open-page.js';

export function addUnsubscribe<AppEnv extends Env>(app: Hono<AppEnv>, offpeak: Offpeak): void {
  const links = new UnsubscribeLinks(offpeak);
  const hasMail = sendersOf(offpeak).length > 0;

  app.on(['GET', 'POST'], '/unsubscribe/:token', async (c) => {
    const token = c.req.param('token');
    if (token === TEST_TOKEN)
      return page(c, 'This is a test', html`<p>The link of a test mail unsubscribes nobody.</p>`);
    const subscriber = hasMail ? await links.open(token) : undefined;
    if (!subscriber) {
      const advice = html`<p>Part of it may be missing. Copy all of it from the mail, or write to the sender.</p>`;
      return page(c, 'This link is not valid', advice, 404);
    }
    // Scanners follow every link of a mail, so only a POST changes anything.
    const isPost = c.req.method === 'POST';
    const isUndo = isPost && c.req.query('undo') !== undefined;
    if (isPost) await (isUndo ? links.undo(subscriber) : links.leave(subscriber));
    const standing = await links.standing(subscriber);
    const title =
      standing !== 'subscribed' ? 'You are unsubscribed' : isUndo ? 'You are subscribed again' : 'Unsubscribe';
    return page(c, title, describe(standing, subscriber.list, token));
  });
}

/** Each form posts to a relative address, which also works behind a proxy that changes the path. */
function describe(standing: Standing, list: string, token: string): Markup {
  if (standing === 'subscribed') {
    return html`<form method="post" action="${token}">
      <p>You get mail from the list <strong>${list}</strong>.</p>
      <button class="primary" name="List-Unsubscribe" value="One-Click">Unsubscribe</button>
    </form>`;
  }
  const stopped = html`<p>You get no more mail from the list <strong>${list}</strong>.</p>`;
  if (standing === 'stopped')
    return html`${stopped}
      <p>To get it again, write to the sender.</p>`;
  return html`<form method="post" action="${token}?undo">${stopped}<button>Undo</button></form>`;
}

function page(c: Context, title: string, content: Markup, status?: 404): Promise<Response> {
  c.header('X-Robots-Tag', 'noindex');
  return openPage(
    c,
    title,
    html`<h1>${title}</h1>
      ${content}`,
    status,
  );
}
