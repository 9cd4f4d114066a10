import type { Sql } from '../../../core/index.js';
import type { Row } from '../../spreadsheet/index.js';
import type { FileReading } from '../reading/file-reading.js';
import { formerKey } from '../reading/known-exports.js';
import { quote } from '../wording.js';
import { FirstLines } from './first-lines.js';

const SAMPLE = 500;

/** Notices a registrar that release 1.0.0 keyed by another column, in which a load would double or swap the rows. */
export class FormerKeys {
  readonly #name: string;
  readonly #index: number | undefined;
  readonly #keys = new FirstLines();
  readonly #former = new Set<string>();

  constructor(private readonly reading: FileReading) {
    const { kind, headers, chosen } = reading.heading;
    this.#name = kind.slice(0, -1);
    const isKeyed = kind === 'students' || kind === 'sections';
    this.#index = isKeyed && !chosen[this.#name] ? formerKey(kind, headers) : undefined;
  }

  survey({ line, cells, values }: Row): void {
    if (this.#index === undefined) return;
    const [key = '', former] = [values[this.#name], cells[this.#index]];
    this.#keys.add(key, line);
    if (former && former !== key && this.#former.size < SAMPLE) this.#former.add(former);
  }

  async check(sql: Sql): Promise<void> {
    const [name, { kind, headers }] = [this.#name, this.reading.heading];
    const telling = [...this.#former].filter((former) => !this.#keys.has(former));
    if (telling.length === 0) return;
    const stored = await sql.query(`SELECT 1 FROM {${kind}} WHERE ${name} IN (?)`, [telling]);
    if (stored.length * 2 <= telling.length) return;
    const [former, own] = [quote(headers[this.#index ?? -1] ?? ''), quote(this.reading.use.columns[name] ?? '')];
    throw this.reading.refusal(
      `the registrar has these ${kind} by ${former}, but this export's key is ${own}. Keep the keys with --column ${name}=${former}, ` +
        `or change them with --column ${name}=${own} after reading "Changing a key" in docs/enrollment.md.`,
    );
  }
}
