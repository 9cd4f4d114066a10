import type { Dialect } from '../connection/sql.js';
import { dialectNamed, PRODUCTS } from '../dialects/dialects.js';
import { OffpeakError } from '../offpeak-error.js';
import { convertValues, has } from './drivers.js';
import { elsewhere, notATransaction, notOpen, refused, type Answer, type Link } from './link.js';

export interface Prisma {
  _activeProvider: string;
  $connect?: unknown;
  $queryRawUnsafe<Row>(text: string): Promise<Row[]>;
  $executeRawUnsafe(text: string): Promise<number>;
}

interface PrismaError extends Error {
  code?: string;
  meta?: { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
}

const TRANSACTION_CLOSED = 'P2028';
const CANNOT_BE_PREPARED = '1295';

type Insert = (prisma: Prisma, statement: string) => Promise<Answer>;

/** Prisma drops the id of an insert. The channel to PostgreSQL asks for that by itself. */
const INSERTS: Partial<Record<Dialect, Insert>> = { mysql: insertOnMysql, sqlite: insertOnSqlite };

export function linkToPrisma(prisma: Prisma): Link {
  if (prisma.$connect) throw notATransaction('the Prisma client itself', 'what prisma.$transaction gives its function');
  const { name: dialect, readText } = dialectNamed(prisma._activeProvider) ?? {};
  if (!dialect) throw elsewhere(`it is not on ${PRODUCTS}`);
  const read = (value: unknown): unknown => {
    if (typeof value === 'string') return readText?.(value) ?? value;
    if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    return typeof value === 'bigint' || typeof value === 'boolean' || has(value, 'toNumber') ? Number(value) : value;
  };
  const send: Link['send'] = async (statement, wantsRows) => {
    if (wantsRows) {
      const rows = convertValues(await prisma.$queryRawUnsafe(statement), read);
      return { rows, changes: rows.length };
    }
    const insert = /^\s*INSERT\b/i.test(statement) && INSERTS[dialect];
    return insert ? insert(prisma, statement) : { rows: [], changes: await prisma.$executeRawUnsafe(statement) };
  };
  return { dialect, connection: prisma, send: (...given) => send(...given).catch(throwAsDriver) };
}

async function insertOnSqlite(prisma: Prisma, statement: string): Promise<Answer> {
  const text = `${statement.replace(/;\s*$/, '')}\nRETURNING rowid AS id`;
  const rows = await prisma.$queryRawUnsafe<{ id: bigint }>(text);
  return { rows: [], changes: rows.length, insertId: Number(rows.at(-1)?.id ?? 0) };
}

/** The id takes a second statement, and would be another row's if the application inserted one in between. */
async function insertOnMysql(prisma: Prisma, statement: string): Promise<Answer> {
  const lastId = async (): Promise<number> =>
    Number((await prisma.$queryRawUnsafe<{ id: bigint }>('SELECT LAST_INSERT_ID() AS id'))[0]?.id);
  const countInserts = async (): Promise<number> => {
    const counters = await prisma.$queryRawUnsafe<{ Value: string }>("SHOW SESSION STATUS LIKE 'Com_insert%'");
    return counters.reduce((sum, { Value }) => sum + Number(Value), 0);
  };
  const before = await countInserts();
  const changes = await prisma.$executeRawUnsafe(statement);
  const insertId = await lastId();
  if ((await countInserts()) - before > 1 && changes === 1) {
    throw refused('was used for another insert meanwhile. Await each call before you make the next.');
  }
  return { rows: [], changes, insertId };
}

/** Prisma's own error would hide a duplicate or a deadlock, and quotes the application's source. */
function throwAsDriver(error: PrismaError): never {
  if (error.code === TRANSACTION_CLOSED) throw notOpen();
  const { originalCode: code, originalMessage } = error.meta?.driverAdapterError?.cause ?? {};
  if (error instanceof OffpeakError || !code) throw error;
  if (code === CANNOT_BE_PREPARED) {
    throw refused("cannot set a savepoint. On MySQL, give Prisma's adapter the option { useTextProtocol: true }.");
  }
  // SQLite names its errors, and PostgreSQL's codes have five characters.
  const origin = /^\d{4}$/.test(code) ? { errno: Number(code) } : { code, severity: 'ERROR' };
  throw Object.assign(new Error(originalMessage), origin);
}
