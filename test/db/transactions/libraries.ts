// Each opens a real library on a test's database, with settings that garble values if they are obeyed.
import { onTestFinished } from 'vitest';
import { applicationsSequelize } from '../../support/applications-sequelize.js';

interface Application {
  /** What somebody might pass by mistake. */
  pool: unknown;
  /** Commits, unless `work` throws. `write` runs a statement in the library's own way. */
  transaction(
    work: (transaction: never, write: (text: string) => Promise<unknown>) => Promise<unknown>,
  ): Promise<unknown>;
}

const fileOf = (url: string): string => url.slice('sqlite:'.length);
const MYSQL = { charset: 'latin1', supportBigNumbers: true, bigNumberStrings: true, namedPlaceholders: true };

async function pgPool(url) {
  const pool = new (await import('pg')).default.Pool({ connectionString: url });
  // Dropping the database may be faster than the connections' end.
  pool.on('error', () => undefined);
  onTestFinished(() => pool.end());
  return pool;
}

async function mysqlPool(url, options = {}) {
  const pool = (await import('mysql2')).createPool({ uri: url, ...MYSQL, ...options });
  onTestFinished(() => pool.promise().end());
  return pool;
}

export async function sqliteHandle(url) {
  const handle = new (await import('better-sqlite3')).default(fileOf(url)).defaultSafeIntegers();
  onTestFinished(() => void handle.close());
  return handle;
}

export async function openKnex(url, dialect) {
  const config = {
    postgres: { client: 'pg', connection: url },
    mysql: { client: 'mysql2', connection: { uri: url, ...MYSQL } },
    sqlite: { client: 'better-sqlite3', connection: { filename: fileOf(url) }, useNullAsDefault: true },
  }[dialect];
  const knex = (await import('knex')).default({ ...config, postProcessResponse: () => 'garbled' });
  onTestFinished(() => knex.destroy());
  return knex;
}

export async function openKysely(url, dialect) {
  const { Kysely, CamelCasePlugin, MysqlDialect, PostgresDialect, SqliteDialect } = await import('kysely');
  const open = {
    postgres: async () => new PostgresDialect({ pool: await pgPool(url) }),
    mysql: async () => new MysqlDialect({ pool: await mysqlPool(url) }),
    sqlite: async () => new SqliteDialect({ database: await sqliteHandle(url) }),
  }[dialect];
  return new Kysely({ dialect: await open(), plugins: [new CamelCasePlugin()] });
}

export async function openDrizzle(url, dialect) {
  if (dialect === 'postgres') return (await import('drizzle-orm/node-postgres')).drizzle(await pgPool(url));
  if (dialect === 'mysql') return (await import('drizzle-orm/mysql2')).drizzle((await mysqlPool(url)).promise());
  return (await import('drizzle-orm/better-sqlite3')).drizzle(await sqliteHandle(url));
}

/** Prisma's own runtime and adapters, set up as `prisma generate` does for a schema with no models. */
export async function openPrisma(url, dialect, mysqlOptions = { useTextProtocol: true }) {
  const provider = dialect === 'postgres' ? 'postgresql' : dialect;
  const compiler = `@prisma/client/runtime/query_compiler_small_bg.${provider}`;
  const Client = (await import('@prisma/client/runtime/client')).getPrismaClient({
    activeProvider: provider,
    inlineSchema: `datasource db {\n  provider = "${provider}"\n}`,
    runtimeDataModel: { models: {}, enums: {}, types: {} },
    parameterizationSchema: { strings: [], graph: 'AAAA' },
    previewFeatures: [],
    clientVersion: '7',
    engineVersion: '',
    compilerWasm: {
      importName: './query_compiler_small_bg.js',
      getRuntime: () => import(`${compiler}.mjs`),
      getQueryCompilerWasmModule: async () =>
        new WebAssembly.Module(Buffer.from((await import(`${compiler}.wasm-base64.mjs`)).wasm, 'base64')),
    },
  });
  const open = {
    postgres: async () => new (await import('@prisma/adapter-pg')).PrismaPg(url),
    mysql: async () => new (await import('@prisma/adapter-mariadb')).PrismaMariaDb(url, mysqlOptions),
    sqlite: async () => new (await import('@prisma/adapter-better-sqlite3')).PrismaBetterSqlite3({ url: fileOf(url) }),
  }[dialect];
  const prisma = new Client({ adapter: await open(), transactionOptions: { timeout: 170_000, maxWait: 170_000 } });
  onTestFinished(() => prisma.$disconnect());
  return prisma;
}

async function openTypeorm(url, dialect) {
  const options = dialect === 'sqlite' ? { type: 'better-sqlite3', database: fileOf(url) } : { type: dialect, url };
  const source = await new (await import('typeorm')).DataSource(options).initialize();
  onTestFinished(() => source.destroy());
  return source;
}

async function byHand(connection, write, work) {
  await write('BEGIN');
  try {
    await work(connection, write);
    await write('COMMIT');
  } catch (error) {
    await write('ROLLBACK');
    throw error;
  }
}

export const LIBRARIES: Record<string, (url: string, dialect: string) => Promise<Application>> = {
  async Sequelize(url) {
    const pool = applicationsSequelize(url);
    const transaction = (work) => pool.transaction((t) => work(t, (text) => pool.query(text, { transaction: t })));
    return { pool, transaction };
  },

  async Knex(url, dialect) {
    const pool = await openKnex(url, dialect);
    return { pool, transaction: (work) => pool.transaction((trx) => work(trx, (text) => trx.raw(text))) };
  },

  async Kysely(url, dialect) {
    const [pool, { sql }] = [await openKysely(url, dialect), await import('kysely')];
    const transaction = (work) => pool.transaction().execute((trx) => work(trx, (text) => sql.raw(text).execute(trx)));
    return { pool, transaction };
  },

  async Drizzle(url, dialect) {
    const pool = await openDrizzle(url, dialect);
    if (dialect !== 'sqlite') {
      return { pool, transaction: (work) => pool.transaction((tx) => work(tx, (text) => tx.execute(text))) };
    }
    return { pool, transaction: (work) => byHand(pool.$client, async (text) => pool.run(text), work) };
  },

  async Prisma(url, dialect) {
    const pool = await openPrisma(url, dialect);
    return { pool, transaction: (work) => pool.$transaction((tx) => work(tx, (text) => tx.$executeRawUnsafe(text))) };
  },

  async TypeORM(url, dialect) {
    const source = await openTypeorm(url, dialect);
    const transaction = (work) => source.transaction((manager) => work(manager, (text) => manager.query(text)));
    return { pool: source.manager, transaction };
  },

  async 'the driver'(url, dialect) {
    if (dialect === 'sqlite') {
      const handle = await sqliteHandle(url);
      return {
        pool: Promise.resolve(handle),
        transaction: (work) => byHand(handle, async (text) => handle.exec(text), work),
      };
    }
    const pool = dialect === 'mysql' ? (await mysqlPool(url, { rowsAsArray: true })).promise() : await pgPool(url);
    const transaction = async (work) => {
      const connection = await (dialect === 'mysql' ? pool.getConnection() : pool.connect());
      await byHand(connection, (text) => connection.query(text), work).finally(() => connection.release());
    };
    return { pool, transaction };
  },
};
