import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { LOOPBACK } from './server-process.js';

interface TcpProxy {
  /** The target's URL, with the proxy's address in place of its own. */
  url: string;
  port: number;
  /** Cuts every open connection. New ones still get through. */
  dropConnections(): void;
  /** Cuts every open connection, and each new one until `resume()`. */
  refuse(): void;
  resume(): void;
  /** Cuts the next connection that sends a matching statement, before the server gets it. Resolves when it has. */
  dropBefore(statement: RegExp, when?: When): Promise<void>;
  /** Lets the server carry the statement out, then cuts the connection in place of the reply. */
  dropAfter(statement: RegExp, when?: When): Promise<void>;
  /** The transaction is rolled back, and the client cannot know. */
  dropBeforeCommit(when?: When): Promise<void>;
  /** The transaction is committed, and the client cannot know. */
  dropAfterCommit(when?: When): Promise<void>;
  close(): Promise<void>;
}

interface When {
  /** Only in a transaction that has already sent a statement like this one. */
  following?: RegExp;
}

interface Trap extends When {
  statement: RegExp;
  forward: boolean;
  sprung: () => void;
}

const COMMIT = /^COMMIT\b/i;
const TRANSACTION_END = /^(COMMIT|ROLLBACK(?! TO))\b/i;
const HEADER_BYTES = 4;
const COM_QUERY = 3;
const POSTGRES_QUERY = 'Q'.charCodeAt(0);

/** A loopback proxy in front of the server at `targetUrl`. Its URL turns TLS off, so that it can read statements. */
export async function startTcpProxy(targetUrl: string): Promise<TcpProxy> {
  const target = new URL(targetUrl);
  const isPostgres = target.protocol.startsWith('postgres');
  const traps: Trap[] = [];
  const cuts = new Set<() => void>();
  let refusing = false;

  const server = createServer({ noDelay: true }, (client) => {
    if (refusing) return void client.destroy();
    const upstream = connect({
      host: target.hostname,
      port: Number(target.port || (isPostgres ? 5432 : 3306)),
      noDelay: true,
    });
    const cut = (): void => {
      cuts.delete(cut);
      client.destroy();
      upstream.destroy();
    };
    cuts.add(cut);
    client.on('error', cut).on('close', cut);
    upstream.on('error', cut).on('close', () => client.end());
    relay(client, upstream, isPostgres ? postgresReader() : mysqlReader(), traps, cut);
  });
  await once(server.listen(0, LOOPBACK), 'listening');

  const { port } = server.address() as AddressInfo;
  const url = new URL(target);
  url.host = `${LOOPBACK}:${port}`;
  url.searchParams.set('ssl', 'false');
  const dropConnections = (): void => cuts.forEach((cut) => cut());
  const setTrap = (statement: RegExp, forward: boolean, when?: When): Promise<void> =>
    new Promise((sprung) => traps.push({ ...when, statement, forward, sprung }));

  return {
    url: url.href,
    port,
    dropConnections,
    refuse: () => {
      refusing = true;
      dropConnections();
    },
    resume: () => {
      refusing = false;
    },
    dropBefore: (statement, when) => setTrap(statement, false, when),
    dropAfter: (statement, when) => setTrap(statement, true, when),
    dropBeforeCommit: (when) => setTrap(COMMIT, false, when),
    dropAfterCommit: (when) => setTrap(COMMIT, true, when),
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      dropConnections();
      await closed;
    },
  };
}

function relay(client: Socket, upstream: Socket, readStatements: Reader, traps: Trap[], cut: () => void): void {
  let transaction: string[] = [];
  let awaitingReply: Trap | undefined;

  const spring = (trap: Trap): void => {
    cut();
    trap.sprung();
  };
  const takeTrap = (sql: string): Trap | undefined => {
    const index = traps.findIndex(
      ({ statement, following }) =>
        statement.test(sql) && (!following || transaction.some((earlier) => following.test(earlier))),
    );
    if (TRANSACTION_END.test(sql) || /^(START TRANSACTION|BEGIN)\b/i.test(sql)) transaction = [];
    else transaction.push(sql);
    return index < 0 ? undefined : traps.splice(index, 1)[0];
  };

  client.on('data', (chunk: Buffer) => {
    for (const sql of readStatements(chunk)) {
      const trap = takeTrap(sql);
      if (trap && !trap.forward) return spring(trap);
      awaitingReply ??= trap;
    }
    upstream.write(chunk);
  });
  // Waiting for the reply, and not just for the write, makes it certain that the server has done the work.
  upstream.on('data', (chunk: Buffer) => (awaitingReply ? spring(awaitingReply) : client.write(chunk)));
}

/** Turns the client's bytes, however they are split, into the text of its queries. */
type Reader = (chunk: Buffer) => string[];

/** Gives each statement as it would begin on MySQL, so that one pattern serves both. */
function postgresReader(): Reader {
  let pending = Buffer.alloc(0);
  // The first message has no byte for its type.
  let lengthAt = 0;
  return (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    const statements: string[] = [];
    while (pending.length >= lengthAt + HEADER_BYTES) {
      const end = lengthAt + pending.readUInt32BE(lengthAt);
      if (pending.length < end) break;
      if (lengthAt > 0 && pending[0] === POSTGRES_QUERY) {
        const text = pending.toString('utf8', lengthAt + HEADER_BYTES, end - 1);
        const sentTogether = text
          .split(/(?<=;)\n/)
          .map((one) => one.replace(/^((SAVEPOINT|SET LOCAL) [^;]*;|\s)+/, ''));
        statements.push(...sentTogether.filter(Boolean).map((one) => one.replace(/"\w+"\."(\w+)"/g, '`$1`')));
      }
      [pending, lengthAt] = [pending.subarray(end), 1];
    }
    return statements;
  };
}

function mysqlReader(): Reader {
  let pending = Buffer.alloc(0);
  return (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    const statements: string[] = [];
    while (pending.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + pending.readUIntLE(0, 3);
      if (pending.length < end) break;
      if (pending[3] === 0 && pending[HEADER_BYTES] === COM_QUERY) {
        // For MySQL 8, two bytes that count the query's attributes come before its text.
        const start = HEADER_BYTES + (pending[HEADER_BYTES + 1] === 0 ? 3 : 1);
        statements.push(pending.toString('utf8', start, end).trim());
      }
      pending = pending.subarray(end);
    }
    return statements;
  };
}
