import { faultOf } from '../connection/database-error.js';
import type { Sql } from '../connection/sql.js';
import { dialectOf } from '../dialects/dialects.js';
import { elsewhere } from './link.js';

/** The nodes of a cluster agree on this, and two databases of the same name on different servers do not. */
interface Identity {
  name: string | null;
  installed: number | null;
}

const MISSING = /no such table|does not exist|doesn't exist|No database selected/i;

const identities = new WeakMap<Sql, Identity>();

/** A job that went to another installation's tables would never run here. */
export async function checkSameDatabase(theirs: Sql, ours: Sql): Promise<void> {
  const found = await identify(theirs).catch((error: unknown) => {
    if (faultOf(error) !== 'other' || !MISSING.test((error as Error).message)) throw error;
    throw elsewhere("Offpeak's tables are not in it");
  });
  if (isSame(found, identities.get(ours))) return;
  // Also when it is known, since a backup may have been restored.
  const own = await identify(ours);
  identities.set(ours, own);
  if (isSame(found, own)) return;
  throw elsewhere(found.name === own.name ? 'it is on another server' : `"${found.name}", not "${own.name}"`);
}

function isSame(a: Identity, b: Identity | undefined): boolean {
  return a.name === b?.name && a.installed === b.installed;
}

async function identify(sql: Sql): Promise<Identity> {
  const [row] = await sql.query<Identity>(
    `SELECT ${dialectOf(sql).databaseName} AS name, MIN(applied_ts) AS installed
     FROM {offpeak_migrations} WHERE name = '001-core'`,
  );
  return row as Identity;
}
