import type { Sql } from './sql.js';

/** If `work` throws, its writes are undone and the transaction goes on. Nested calls need different names on MySQL. */
export async function withSavepoint<Result>(sql: Sql, name: string, work: () => Promise<Result>): Promise<Result> {
  await sql.execute(`SAVEPOINT ${name}`);
  let result: Result;
  try {
    result = await work();
  } catch (error) {
    // This fails only when the whole transaction is gone, which the first error explains.
    await sql.execute(`ROLLBACK TO SAVEPOINT ${name}`).catch(() => undefined);
    throw error;
  }
  await sql.execute(`RELEASE SAVEPOINT ${name}`);
  return result;
}
