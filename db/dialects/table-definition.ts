import type { BaseType, ColumnType, Table } from '../migrations/migration.js';
import type { Syntax } from './dialect.js';

export type TypeNames = Record<BaseType | 'id', string>;

interface Index {
  kind: 'INDEX' | 'UNIQUE INDEX';
  name: string;
  columns: string;
}

/** The `parts` are the columns and the primary key. */
export function defineTable(table: Table, syntax: Syntax): { parts: string[]; indexes: Index[] } {
  const list = (columns: readonly string[]): string => `(${columns.map((name) => syntax.name(name)).join(', ')})`;
  const parts = Object.entries(table.columns).map(([name, type]) => `${syntax.name(name)} ${syntax.columnType(type)}`);
  if (table.primaryKey) parts.push(`PRIMARY KEY ${list(table.primaryKey)}`);
  const indexes = (kind: Index['kind'], given: Table['indexes'] = {}): Index[] =>
    Object.entries(given).map(([name, columns]) => ({
      kind,
      name: syntax.indexName(`${table.name}_${name}`),
      columns: list(columns),
    }));
  return { parts, indexes: [...indexes('INDEX', table.indexes), ...indexes('UNIQUE INDEX', table.uniqueIndexes)] };
}

/** `oneOf` gives the type of a column that holds one of some quoted words. */
export function defineColumn(type: ColumnType, names: TypeNames, oneOf: (words: string[]) => string): string {
  if (typeof type !== 'string') {
    const words = type.map((word) => `'${word}'`);
    return `${oneOf(words)} NOT NULL DEFAULT ${words[0]}`;
  }
  const base = names[type.replace('?', '') as BaseType];
  if (type === 'id' || type.endsWith('?')) return base;
  return `${base} NOT NULL${['integer', 'bigint', 'real'].includes(type) ? ' DEFAULT 0' : ''}`;
}
