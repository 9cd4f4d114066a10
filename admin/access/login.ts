import type { IncomingMessage } from 'node:http';
import type { Context, Hono } from 'hono';
import { html } from 'hono/html';
import { plural } from '../../core/model/wording.js';
import type { AppEnv } from '../api/route.js';
import { type Markup, openPage } from '../http/open-page.js';
import { LOGO } from '../http/page-head.js';
import { KB, readForm } from '../http/read-body.js';
import { MAX_NAME, type Access, type Login } from './access.js';

export function addLogin(app: Hono<AppEnv>, access: Access): void {
  const { logins, loginLimit } = access;

  app.get('/login', async (c) => {
    if (await access.identify(c.env.incoming)) return c.redirect('./');
    if (logins.length > 0) return page(c, form());
    return page(c, html`<p>Log in to the application as an admin, then <a href="./">open the console</a>.</p>`, 401);
  });
  if (logins.length === 0) return;

  app.post('/login', async (c) => {
    const { incoming } = c.env;
    const fields = await readForm(incoming, 8 * KB);
    const name = (fields.get('name') ?? '')
      .replace(/\p{Cc}/gu, ' ')
      .trim()
      .slice(0, MAX_NAME);
    const address = addressOf(incoming);
    const seconds = loginLimit.take(address);
    if (seconds > 0) {
      c.header('Retry-After', String(seconds));
      return page(c, form(name, `Too many attempts. Try again in ${plural(Math.ceil(seconds / 60), 'minute')}.`), 429);
    }
    const login = await loginWith(logins, fields.get('password') ?? '');
    if (!login) return page(c, form(name, 'That is not the password.'), 401);
    // A reader's login must not buy more guesses at the admin's password.
    loginLimit.forgive(address, login.access === 'full' ? Infinity : 1);
    // Nothing proves the name, so the log also says how its bearer came in.
    c.header('Set-Cookie', await login.sessions.start(incoming, name ? `${name} (console)` : 'console'));
    return c.redirect('./', 303);
  });

  app.post('/logout', async (c) => {
    for (const { sessions } of logins) c.header('Set-Cookie', await sessions.end(c.env.incoming));
    return c.redirect('login', 303);
  });
}

async function loginWith(logins: readonly Login[], offered: string): Promise<Login | undefined> {
  for (const login of logins) if (await login.password.accepts(offered)) return login;
  return undefined;
}

/** Express sets `ip` from the proxies that the application trusts. */
function addressOf(request: IncomingMessage & { ip?: string }): string {
  return request.ip ?? request.socket.remoteAddress ?? '';
}

// With no action, the browser keeps the fragment of a link into the console.
function form(name = '', problem?: string): Markup {
  return html`<form method="post">
    ${problem && html`<p class="notice bad" role="alert">${problem}</p>`}
    <label class="field">
      <span>Password</span>
      <input name="password" type="password" autocomplete="current-password" required autofocus />
    </label>
    <label class="field">
      <span>Your name <small>optional, for the event log</small></span>
      <input name="name" autocomplete="name" maxlength="${MAX_NAME}" value="${name}" />
    </label>
    <button class="primary">Log in</button>
    <p class="hint">
      The password is <code>OFFPEAK_ADMIN_PASSWORD</code>, or the one printed when the console first started. Lost it?
      Run <code>offpeak serve --new-password</code>.
    </p>
  </form>`;
}

function page(c: Context, content: Markup, status?: 401 | 429): Promise<Response> {
  return openPage(
    c,
    'Log in · Offpeak',
    html`<h1><img src="${LOGO}" alt="" /> Offpeak</h1>
      ${content}`,
    status,
  );
}
