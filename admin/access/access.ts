import type { IncomingMessage } from 'node:http';
import type { Offpeak } from '../../core/index.js';
import { HttpError } from '../http/http-error.js';
import type { AdminOptions } from '../options.js';
import { LoginLimit } from './login-limit.js';
import { Password, sameSecret } from './password.js';
import { RIGHTS, type Right } from './rights.js';
import { Sessions } from './sessions.js';

export interface Visitor {
  /** What the event log calls them. */
  name: string;
  via: 'password' | 'token' | 'host';
  access: Right;
}

/** A password, and the sessions of those who gave it. */
export interface Login {
  access: 'full' | 'read';
  password: Password;
  sessions: Sessions;
}

export const MAX_NAME = 100;

/** Who may come in: an admin with the password, a program with the token, or whoever the host application admits. */
export class Access {
  /** Undefined when the host application does the logging in. */
  readonly password: Password | undefined;
  readonly logins: Login[] = [];
  readonly loginLimit: LoginLimit;
  readonly #options: AdminOptions;

  constructor(offpeak: Offpeak, options: AdminOptions) {
    this.#options = options;
    this.password = options.password || !options.authorize ? new Password(offpeak, options.password) : undefined;
    const add = (access: Login['access'], password: Password): number =>
      this.logins.push({ access, password, sessions: new Sessions(offpeak, password) });
    if (this.password) add('full', this.password);
    if (options.readPassword) add('read', new Password(offpeak, options.readPassword));
    this.loginLimit = new LoginLimit(() => offpeak.now().getTime());
  }

  async identify(request: IncomingMessage): Promise<Visitor | undefined> {
    const { token, tokens, authorize } = this.#options;
    const offered = bearerOf(request);
    for (const access of RIGHTS) {
      const secret = access === 'full' ? token : tokens?.[access];
      if (secret && offered && sameSecret(offered, secret)) return { name: 'api', via: 'token', access };
    }
    const verdict = await authorize?.(request);
    if (verdict === true) return { name: 'console', via: 'host', access: 'full' };
    if (typeof verdict === 'string' && verdict)
      return { name: verdict.slice(0, MAX_NAME), via: 'host', access: 'full' };
    if (typeof verdict === 'object' && verdict?.access === 'read') {
      return { name: String(verdict.name || 'console').slice(0, MAX_NAME), via: 'host', access: 'read' };
    }
    for (const { access, sessions } of this.logins) {
      const name = await sessions.nameOf(request);
      if (name !== undefined) return { name, via: 'password', access };
    }
    return undefined;
  }

  refuse(request: IncomingMessage): never {
    const message = bearerOf(request)
      ? 'The bearer token is not accepted. It must equal OFFPEAK_API_TOKEN, or a token with one right, as it was when the server started.'
      : 'Log in, or send "Authorization: Bearer" with the value of OFFPEAK_API_TOKEN.';
    throw new HttpError('UNAUTHORIZED', message, { 'WWW-Authenticate': 'Bearer' });
  }
}

function bearerOf({ headers }: IncomingMessage): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
}
