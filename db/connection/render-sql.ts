import type { SqlDialect, Syntax } from '../dialects/dialect.js';
import { OffpeakError } from '../offpeak-error.js';
import type { Channel, Sql, SqlValue } from './sql.js';

/** Where an installation's tables are. */
interface Place {
  prefix: string;
  schema?: string;
}

export function sqlOver(channel: Channel, { name, singleWriter, syntax }: SqlDialect, place: Place): Sql {
  return {
    dialect: name,
    singleWriter,
    query: async <Row>(text: string, values: readonly SqlValue[] = []) =>
      (await channel.rows(render(text, values, syntax, place))) as Row[],
    execute: async (text, values = []) => channel.write(render(text, values, syntax, place)),
    executeSoon: async (text, values = []) => channel.write(render(text, values, syntax, place), true),
  };
}

const TOKEN = /'[^']*'|\?|\{(\w+)(?: ([\w.]+|conflict [\w, ]+))?\}/g;

function render(text: string, values: readonly SqlValue[], syntax: Syntax, { prefix, schema }: Place): string {
  let used = 0;
  const inSchema = schema === undefined ? '' : `${syntax.name(schema)}.`;
  const statement = (syntax.translate?.(text) ?? text).replace(
    TOKEN,
    (token: string, word?: string, argument?: string) => {
      if (token === '?') return literal(values[used++], syntax);
      if (word === undefined) return token;
      return argument === undefined ? inSchema + syntax.name(prefix + word) : macro(word, argument, syntax, prefix);
    },
  );
  if (used !== values.length) {
    throw new OffpeakError('INVALID_ARGUMENT', `The SQL has ${used} placeholders but ${values.length} values.`);
  }
  return statement;
}

const CONFLICT = /^conflict (\w+(?:, ?\w+)*) (?:keep|update (\w+(?:, ?\w+)*))$/;

/**
 * Besides those that `Sql` describes, the queue's own SQL uses `{for update}`, `{index primary}`, `{index name}`, and
 * `{bare name}` for a name with the prefix but no schema.
 */
function macro(word: string, argument: string, syntax: Syntax, prefix: string): string {
  if (word === 'for') return syntax.forUpdate;
  if (word === 'index') return syntax.useIndex(argument, prefix);
  if (word === 'bare') return syntax.name(prefix + argument);
  if (word === 'time') return syntax.time(argument);
  const [, key, update] = (word === 'on' && CONFLICT.exec(argument)) || [];
  if (key) return syntax.onConflict(key.split(/, ?/), update?.split(/, ?/) ?? []);
  throw new OffpeakError('INVALID_ARGUMENT', `The SQL has an unknown placeholder: {${word} ${argument}}.`);
}

function literal(value: SqlValue, syntax: Syntax): string {
  if (typeof value === 'number' && Number.isFinite(value)) return numeral(value);
  if (typeof value === 'string') return syntax.text(value);
  if (value === null || value === undefined) return 'NULL';
  if (typeof value === 'boolean') return syntax.boolean?.(value) ?? (value ? '1' : '0');
  if (value instanceof Uint8Array) return syntax.bytes(hex(value));
  if (Array.isArray(value)) {
    if (value.length === 0) return 'NULL';
    return value
      .map((item: SqlValue) => (Array.isArray(item) ? `(${literal(item, syntax)})` : literal(item, syntax)))
      .join(',');
  }
  throw new OffpeakError('INVALID_ARGUMENT', 'A SQL value must be text, a finite number, a boolean, bytes or null.');
}

function numeral(value: number): string {
  // Not `String`: V8 caches what that makes until it is old garbage, which costs a million rows 20 MB.
  const digits = JSON.stringify(value);
  // Straight after a minus, its own would begin a comment.
  return value < 0 ? ` ${digits}` : digits;
}

function hex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex');
}
