import type { TemplateSpans } from 'mustache';
import { OffpeakError } from '../../../core/index.js';
import { oneLine } from '../address.js';
import type { Headers } from '../header-lines.js';
import { LINK_KEY } from '../unsubscribe/list-headers.js';

/** The parts of an email that may hold placeholders. */
export interface Wording {
  subject: string;
  text?: string;
  html?: string;
  headers?: Headers;
}

/** A recipient's values, by `columnKey`. */
export type Values = Record<string, string>;

type Parser = (source: string) => TemplateSpans;
type Piece = string | { key: string; inUrl: boolean } | { key: string; whenFilled: boolean; pieces: Piece[] };

const HTML_ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => HTML_ESCAPES[character]!);
// Excel writes FALSE to a CSV file in its own language.
const EMPTY = /^(|false|falsch|faux|falso|onwaar)$/i;
const NO = /^(no?|\p{Sc}?\s?0+([.,]0+)?\s?\p{Sc}?)$/iu;
const IN_URL = /\s*\|\s*url$/i;
const URL_SAFE = /[\w.~-]/;
const escapeUrl = (text: string): string =>
  Array.from(Buffer.from(text), (byte) => {
    const character = String.fromCharCode(byte);
    return URL_SAFE.test(character) ? character : `%${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  }).join('');
const asIs = (text: string): string => text;

/** Equal for "First Name", "first_name" and "firstName". */
export function columnKey(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s._-]/g, '');
}

/**
 * Mustache reads the syntax. The pieces are filled in here because Mustache looks names up exactly, follows dots and
 * prototypes, and lets a template turn escaping off.
 */
export class Template {
  /** Each placeholder's key, with its name as first written. */
  readonly placeholders = new Map<string, string>();
  readonly #subject: Piece[];
  readonly #text?: Piece[];
  readonly #html?: Piece[];
  readonly #headers: [string, Piece[][]][];
  /** The keys whose values the mail shows. Any other only decides a section. */
  readonly #shown = new Set<string>();

  readonly #parser: Parser;

  static async compile(wording: Wording & { list?: string }): Promise<Template> {
    const { default: Mustache } = await import('mustache');
    // A writer of its own, because the shared one keeps every template for ever.
    return new Template(wording, (source) => new Mustache.Writer().parse(source) as TemplateSpans);
  }

  private constructor({ subject, text, html, headers = {}, list }: Wording & { list?: string }, parser: Parser) {
    this.#parser = parser;
    this.#subject = this.#parse(subject, 'subject');
    this.#text = text === undefined ? undefined : this.#parse(text, 'text');
    this.#html = html === undefined ? undefined : this.#parse(html, 'html');
    this.#headers = Object.entries(headers).map(([name, values]) => [
      name,
      [values].flat().map((value) => this.#parse(value, `${name} header`)),
    ]);
    // It needs no column: the sender fills it in.
    if (list !== undefined) this.placeholders.delete(LINK_KEY);
  }

  /** Each placeholder's key with the index of its column, or a refusal. `aliases` says where else a key may be found. */
  locate(
    columns: readonly string[],
    place: string,
    aliases: Record<string, number | undefined> = {},
  ): [string, number][] {
    const refuse = (cause: string): never => {
      throw new OffpeakError('INVALID_DATA', `${place}: ${cause}`);
    };
    const keys = columns.map(columnKey);
    return [...this.placeholders].map(([key, written]) => {
      const index = keys.indexOf(key);
      if (index !== keys.lastIndexOf(key)) refuse(`two columns fit {{ ${written} }}. Rename or remove one.`);
      if (index >= 0) return [key, index];
      const alias = Object.hasOwn(aliases, key) ? aliases[key] : undefined;
      const available = columns.filter(Boolean).join(', ') || 'none';
      const hint = key === LINK_KEY ? ' For a link that Offpeak makes, give the mailing a list.' : '';
      return [key, alias ?? refuse(`there is no column for {{ ${written} }}. The columns are: ${available}.${hint}`)];
    });
  }

  render(values: Values): Wording {
    const line = (pieces: Piece[]): string => oneLine(this.#fill(pieces, values, asIs));
    return {
      subject: line(this.#subject),
      text: this.#text && this.#fill(this.#text, values, asIs),
      html: this.#html && this.#fill(this.#html, values, escapeHtml),
      headers: Object.fromEntries(
        this.#headers.map(([name, all]) => [name, all.length === 1 ? line(all[0]!) : all.map(line)]),
      ),
    };
  }

  #fill(pieces: Piece[], values: Values, escape: (text: string) => string): string {
    let text = '';
    for (const piece of pieces) {
      if (typeof piece === 'string') {
        text += piece;
        continue;
      }
      const value = Object.hasOwn(values, piece.key) ? values[piece.key]! : '';
      if (!('pieces' in piece)) text += piece.inUrl ? escapeUrl(value) : escape(value);
      else if (piece.whenFilled === this.#isFilled(piece.key, value.trim()))
        text += this.#fill(piece.pieces, values, escape);
    }
    return text;
  }

  /** A 0 or a "No" that the mail shows is a score or a name. One that it does not show is an answer. */
  #isFilled(key: string, value: string): boolean {
    return !EMPTY.test(value) && (this.#shown.has(key) || !NO.test(value));
  }

  #parse(source: string, part: string): Piece[] {
    try {
      return this.#pieces(this.#parser(source), source);
    } catch (error) {
      const cause = (error as Error).message.replace(/ at \d+$/, '');
      throw new OffpeakError(
        'INVALID_DATA',
        `The template's ${part} cannot be read. ${cause}. Write a placeholder as {{ column }}.`,
      );
    }
  }

  #pieces(spans: TemplateSpans, source: string): Piece[] {
    return spans.flatMap(([kind, tag, start, end, inner]): Piece | [] => {
      if (kind === 'text') return tag;
      if (kind === '!' || kind === '=') return [];
      const name = kind === 'name' ? tag.replace(IN_URL, '') : tag;
      const key = columnKey(name);
      if (kind === '&' || kind === '>' || key === '') throw new Error(`${source.slice(start, end)} is not supported`);
      if (!this.placeholders.has(key)) this.placeholders.set(key, name);
      if (kind === 'name') {
        this.#shown.add(key);
        return { key, inUrl: name !== tag };
      }
      return { key, whenFilled: kind === '#', pieces: this.#pieces(inner as TemplateSpans, source) };
    });
  }
}
