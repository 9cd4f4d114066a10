import { OffpeakError } from '../../../core/index.js';
import type { Column, Row } from '../../spreadsheet/index.js';
import { type Address, addressKey, named, notAnAddress, oneLine, parseCell } from '../address.js';
import { SeenAddresses } from './seen-addresses.js';
import type { SkippedRecipient } from './skipped-recipients.js';
import { columnKey, type Template, type Values } from './template.js';

/** An address, or an object or model instance with `email`, perhaps `name`, and a field for each placeholder. */
type RecipientInput = string | object;
export type RecipientList = Iterable<RecipientInput> | AsyncIterable<RecipientInput>;

export interface RecipientSource {
  /** A list, or the path or the bytes of a CSV or .xlsx file. */
  recipients: string | Uint8Array | RecipientList;
  /** What messages call the file. */
  fileName?: string;
  /** The headers to use when the file's own are not recognised. */
  columns?: { email?: string; name?: string };
  /** The sheet of a workbook, when several have an email column. */
  sheet?: string;
  /** The code page of a text file that is not in UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
}

export interface Recipient {
  line: number;
  to: Address;
  /** Only those that the template uses. */
  values: Values;
}

export interface OpenRecipients {
  /** The file's headers, or the fields of the list's first recipient once that has been read. */
  columns: string[];
  lines: AsyncGenerator<Recipient | SkippedRecipient>;
  close(): Promise<void>;
}

/** A recipient as written, before the address is checked. */
interface Entry {
  line: number;
  email: string;
  name: string;
  /** With the mailbox in place of the cells that it was read from. */
  valuesFor(to: Address): Values;
  problem?: string;
}

// Best first: a file that has both "Work email" and "Address" means a street by the second.
// prettier-ignore
export const EMAIL_HEADERS = [
  'email', 'email address', 'primary email', 'student email', 'work email', 'mail', 'to', 'recipient',
  'e-mail 1 - value', 'email 1', 'primary email address', 'email address [required]', 'email addresses', 'emails',
  'e-mail-adresse', 'courriel', 'correo electrónico', 'address',
];
const NAME_HEADERS = ['name', 'full name', 'display name'];
const COLUMNS: Column<'email' | 'name'>[] = [
  { name: 'email', aliases: EMAIL_HEADERS, required: true },
  { name: 'name', aliases: NAME_HEADERS },
];
const MAX_SHOWN_ADDRESS = 254;
/** Escaped as JSON, at worst six characters for one, this still fits a task. */
const MAX_VALUES_LENGTH = 64 * 1024;

export const isSkipped = (line: Recipient | SkippedRecipient): line is SkippedRecipient => 'reason' in line;

/** Refuses a placeholder that has no column. A bad or repeated address only yields a skipped line. */
export async function openRecipients(source: RecipientSource, template: Template): Promise<OpenRecipients> {
  const { recipients } = source;
  if (typeof recipients === 'string' || recipients instanceof Uint8Array) return openFile(recipients, source, template);
  if (!(Symbol.iterator in Object(recipients) || Symbol.asyncIterator in Object(recipients))) {
    throw new OffpeakError(
      'INVALID_ARGUMENT',
      'recipients: give a list, or the path or the bytes of a CSV or .xlsx file.',
    );
  }
  const columns: string[] = [];
  return { columns, lines: screen(listEntries(recipients, template, columns)), close: async () => {} };
}

async function openFile(
  file: string | Uint8Array,
  source: RecipientSource,
  template: Template,
): Promise<OpenRecipients> {
  const { openSpreadsheet } = await import('../../spreadsheet/index.js');
  const spreadsheet = await openSpreadsheet(file, {
    columns: COLUMNS,
    headerless: { column: 'email', pattern: /\S@\S/ },
    mapping: Object.fromEntries(Object.entries(source.columns ?? {}).filter(([, header]) => header)),
    file: source.fileName,
    sheet: source.sheet,
    encoding: source.encoding,
  });
  const { headers, columns, file: fileName } = spreadsheet.layout;
  try {
    const read = entryReader(template, headers, columns, fileName);
    async function* entries(rows: AsyncIterable<Row>): AsyncGenerator<Entry> {
      for await (const { line, cells, problem } of rows) yield read(line, cells, problem);
    }
    return { columns: headers.filter(Boolean), lines: screen(entries(spreadsheet.rows())), close: spreadsheet.close };
  } catch (error) {
    await spreadsheet.close();
    throw error;
  }
}

async function* listEntries(list: RecipientList, template: Template, columns: string[]): AsyncGenerator<Entry> {
  let line = 0;
  let shape: { fields: string[]; read: EntryReader } | undefined;
  for await (const item of list) {
    line += 1;
    const record = fieldsOf(item);
    const fields = Object.keys(record);
    if (line === 1) columns.push(...fields);
    if (shape?.fields.length !== fields.length || shape.fields.some((field, index) => field !== fields[index])) {
      const found = { email: findField(fields, EMAIL_HEADERS), name: findField(fields, NAME_HEADERS) };
      shape = { fields, read: entryReader(template, fields, found, `Recipient ${line}`) };
    }
    yield shape.read(line, Object.values(record));
  }
}

function fieldsOf(item: RecipientInput): object {
  if (typeof item !== 'object' || item === null) return { email: item };
  // A Sequelize instance keeps its fields out of sight.
  return 'toJSON' in item && typeof item.toJSON === 'function' ? Object(item.toJSON()) : item;
}

function findField(fields: string[], names: string[]): number | undefined {
  const keys = fields.map(columnKey);
  return names.map((name) => keys.indexOf(columnKey(name))).find((index) => index >= 0);
}

type EntryReader = (line: number, cells: readonly unknown[], problem?: string) => Entry;

function entryReader(
  template: Template,
  headers: string[],
  found: { email?: number; name?: number },
  place: string,
): EntryReader {
  const used = template.locate(headers, place, found);
  return (line, cells, problem) => {
    let length = 0;
    const text = (index: number | undefined): string => {
      const value = index === undefined ? '' : (cells[index] ?? '');
      // A date or an object has no one way to be written, and "[object Object]" must not reach anyone.
      if (typeof value === 'object' || typeof value === 'function')
        problem ??= `the field ${headers[index!]} is not text or a number.`;
      const written = String(value);
      if ((length += written.length) > MAX_VALUES_LENGTH)
        problem ??= `the values are over ${MAX_VALUES_LENGTH / 1024} KB.`;
      return written;
    };
    const values = Object.fromEntries(used.map(([key, index]) => [key, text(index)]));
    const [email, name] = [text(found.email), text(found.name)];
    const valuesFor = (to: Address): Values => {
      const own = { ...values };
      for (const [key, index] of used) {
        if (index === found.email) own[key] = to.address;
        else if (index === found.name) own[key] ||= to.name ?? '';
      }
      return own;
    };
    return { line, email, name, valuesFor, problem };
  };
}

async function* screen(entries: AsyncIterable<Entry>): AsyncGenerator<Recipient | SkippedRecipient> {
  const seen = new SeenAddresses();
  for await (const { line, email, name, valuesFor, problem } of entries) {
    const skip = (written: string, reason: string): SkippedRecipient => ({
      line,
      address: oneLine(written).slice(0, MAX_SHOWN_ADDRESS),
      reason,
    });
    if (problem || email.trim() === '') {
      yield skip(email, problem ?? 'the line has no email.');
      continue;
    }
    const found = parseCell(email);
    for (const mailbox of found) {
      if (typeof mailbox === 'string') {
        yield skip(mailbox, `${notAnAddress(mailbox)}.`);
        continue;
      }
      const to = named(mailbox, name);
      const first = seen.firstLine(addressKey(to), line);
      if (first === undefined) yield { line, to, values: valuesFor(to) };
      else yield skip(found.length > 1 ? to.address : email, `${to.address} is already on line ${first}.`);
    }
  }
}
