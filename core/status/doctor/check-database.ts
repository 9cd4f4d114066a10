import { CORE_SCHEMA } from '../../../db/migrations/core-schema.js';
import { readServerFacts, touchTable, tryWriting } from '../../../db/queries/health.js';
import { plural, messageOf } from '../../model/wording.js';
import type { Runtime } from '../../runtime/runtime.js';
import { error, ok, warning, type Finding } from './finding.js';

const MIN_PACKET = 4 * 2 ** 20;

/** Throws if the database cannot be read at all. */
export async function checkDatabase({ database }: Runtime): Promise<Finding[]> {
  const { product, version, oldest, maxPacket, concerns = [] } = await readServerFacts(database.sql);
  const server = `${product} ${version}`;
  const findings: Finding[] = [];
  try {
    await database.transaction(tryWriting, { patienceMs: 5000 });
  } catch (cause) {
    const remedy = 'Give the account the right to write, and end any transaction that keeps the database locked.';
    findings.push(error('database', `${server} takes no writes. ${messageOf(cause)}`, remedy));
  }
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if ((major - oldest[0] || minor - oldest[1]) < 0) {
    findings.push(warning('database', `${server} is older than is supported.`, `Use ${oldest.join('.')} or later.`));
  }
  if (maxPacket < MIN_PACKET) {
    const message = `max_allowed_packet is ${plural(maxPacket, 'byte')}, so large jobs will be refused.`;
    findings.push(warning('database', message, 'Set max_allowed_packet to 4M or more.'));
  }
  findings.push(...concerns.map(({ message, remedy }) => warning('database', message, remedy)));
  return findings.length > 0 ? findings : [ok('database', `${server} answers and takes writes.`)];
}

/** `connect` has applied the migrations, but someone may since have dropped a table or restored only some. */
export async function checkSchema({ database, clients }: Runtime): Promise<Finding[]> {
  const migrations = [
    ...CORE_SCHEMA.migrations,
    ...[...clients.values()].flatMap(({ settings }) => settings.migrations),
  ];
  const findings: Finding[] = [];
  let checked = 0;
  for (const owned of [CORE_SCHEMA, ...[...clients.values()].map(({ settings }) => settings)]) {
    // A client's later step may have changed any table, in ways that only it knows. The core's steps only add.
    const changedUpTo = owned === CORE_SCHEMA ? -1 : owned.migrations.findLastIndex((migration) => migration.up);
    for (const table of owned.migrations.slice(changedUpTo + 1).flatMap(({ tables = [] }) => tables)) {
      checked++;
      await touchTable(database.sql, table).catch((cause: unknown) => {
        const message = `The table "${database.prefix}${table.name}" is not as its migration made it. ${messageOf(cause)}`;
        findings.push(error('schema', message, 'Restore the table, with its columns and indexes, from a backup.'));
      });
    }
  }
  const summary = `${plural(migrations.length, 'migration')} applied, and ${plural(checked, 'table')} in order.`;
  return findings.length > 0 ? findings : [ok('schema', summary)];
}
