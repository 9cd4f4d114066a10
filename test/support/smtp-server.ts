import { EventEmitter, once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/**
 * What the server does at a stage: nothing to accept, a reply such as "550 5.1.1 No such user" to refuse,
 * "drop" to cut the connection, or "hang" to stay silent.
 */
type Answer = string | undefined | void;
type Step<Subject> = (subject: Subject) => Answer | Promise<Answer>;

interface SmtpScript {
  connect?: Step<void>;
  login?: Step<string>;
  sender?: Step<string>;
  recipient?: Step<string>;
  /** When the first bytes of the body arrive. Only "drop" has an effect. */
  bodyBegins?: Step<string>;
  /** After the whole body. With "drop" or "hang" the mail is kept, and only the reply is lost. */
  body?: Step<ReceivedMail>;
}

interface ReceivedMail {
  /** The envelope's addresses, which need not be the headers'. */
  from: string;
  to: string[];
  raw: string;
  secure: boolean;
}

interface SmtpServerOptions {
  script?: SmtpScript;
  login?: { user: string; pass: string };
  /** The certificate is self-signed: add `?tls.rejectUnauthorized=false` to the URL to accept it. */
  tls?: 'implicit' | 'starttls';
  pipelining?: boolean;
}

/** Starts a real SMTP server on a free loopback port. Close it when the test ends. */
export async function startSmtpServer(options: SmtpServerOptions = {}) {
  const server = new TestSmtpServer(options);
  await server.start();
  return server;
}

export class TestSmtpServer {
  /** Every mail that the server took, in order. */
  readonly received: ReceivedMail[] = [];
  /** May be changed at any time. */
  script: SmtpScript;
  port = 0;
  /** How many connections have been made so far. */
  connections = 0;

  readonly #options: SmtpServerOptions;
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #sockets = new Map<number, Socket>();
  #server?: SMTPServer;

  constructor(options: SmtpServerOptions) {
    this.#options = options;
    this.script = options.script ?? {};
  }

  get url() {
    const { login, tls } = this.#options;
    const credentials = login ? `${encodeURIComponent(login.user)}:${encodeURIComponent(login.pass)}@` : '';
    return `${tls === 'implicit' ? 'smtps' : 'smtp'}://${credentials}127.0.0.1:${this.port}`;
  }

  get openConnections() {
    return this.#sockets.size;
  }

  /** The envelope recipients of all mail, in order. */
  get recipients() {
    return this.received.flatMap((mail) => mail.to);
  }

  /** All mail, or that for one recipient, as mailparser reads it: subject, text, html, attachments, headers. */
  async read(recipient?: string) {
    const { simpleParser } = await import('mailparser');
    const mails = this.received.filter((mail) => recipient === undefined || mail.to.includes(recipient));
    return Promise.all(mails.map((mail) => simpleParser(mail.raw, { keepCidLinks: true })));
  }

  /** Resolves once the server holds at least this many mails. */
  async waitFor(count: number) {
    while (this.received.length < count) await once(this.#events, 'mail');
  }

  /** Listens, on the same port as before if it was closed. */
  async start() {
    const server = (this.#server = this.#createServer());
    // Tests cut connections and fail handshakes on purpose.
    server.on('error', () => {});
    server.server.on('connection', (socket: Socket) => {
      const port = socket.remotePort!;
      this.connections += 1;
      this.#sockets.set(port, socket);
      socket.once('close', () => this.#sockets.delete(port));
    });
    server.listen(this.port, '127.0.0.1');
    await once(server.server, 'listening');
    this.port = (server.server.address() as AddressInfo).port;
  }

  dropConnections() {
    for (const socket of this.#sockets.values()) socket.destroy();
  }

  /** Stops listening, so that connections are refused. */
  async close() {
    const server = this.#server;
    if (!server) return;
    this.#server = undefined;
    const closed = new Promise<void>((resolve) => server.close(resolve));
    this.dropConnections();
    await closed;
  }

  #createServer() {
    const { login, tls, pipelining = true } = this.#options;
    return new SMTPServer({
      logger: false,
      name: 'mail.example.edu',
      disableReverseLookup: true,
      closeTimeout: 100,
      secure: tls === 'implicit',
      hidePIPELINING: !pipelining,
      allowInsecureAuth: true,
      disabledCommands: [...(tls ? [] : ['STARTTLS']), ...(login ? [] : ['AUTH'])],
      onConnect: (session, done) => this.#answer(this.script.connect?.(), session, done),
      onAuth: ({ username = '', password }, session, done) => {
        const known = username === login?.user && password === login.pass;
        const answer = known ? this.script.login?.(username) : '535 5.7.8 Wrong user or password';
        return this.#answer(answer, session, (error) => done(error, { user: username }));
      },
      onMailFrom: ({ address }, session, done) => this.#answer(this.script.sender?.(address), session, done),
      onRcptTo: ({ address }, session, done) => this.#answer(this.script.recipient?.(address), session, done),
      onData: (stream, session, done) => {
        const to = session.envelope.rcptTo.map(({ address }) => address);
        const from = session.envelope.mailFrom ? session.envelope.mailFrom.address : '';
        let dropped = false;
        const begins = async () => {
          if (!this.script.bodyBegins) return;
          await once(stream, 'readable');
          dropped = (await this.script.bodyBegins(to[0])) === 'drop';
        };
        const receive = async () => {
          await begins();
          if (dropped) return 'drop';
          const mail = { from, to, raw: (await buffer(stream)).toString(), secure: session.secure };
          const answer = await this.script.body?.(mail);
          if (!answer || answer === 'drop' || answer === 'hang') {
            this.received.push(mail);
            this.#events.emit('mail');
          }
          return answer;
        };
        // The stream fails when the client goes away in the middle of the body.
        return this.#answer(
          receive().catch(() => 'drop'),
          session,
          done,
        );
      },
    });
  }

  async #answer(pending: Answer | Promise<Answer>, session: { remotePort: number }, done: (error?: Error) => void) {
    const answer = await pending;
    if (!answer) done();
    else if (answer === 'drop') this.#sockets.get(session.remotePort)?.destroy();
    else if (answer !== 'hang') done(Object.assign(new Error(answer.slice(4)), { responseCode: parseInt(answer) }));
  }
}
