import { createHash, randomUUID } from 'node:crypto';
import { type JobInProgress, OffpeakError, type Sql } from '../../core/index.js';
import type { Attachment, Letter } from './letter.js';
import type { Content } from './message-schema.js';
import { Template, type Values } from './mailing/template.js';

export interface StoredMessage {
  letter: Letter;
  /** Absent when the letter is sent as written. */
  template?: Template;
}

/** A stored message's row, where each body and attachment is the digest of its part. */
interface Details extends Omit<Letter, 'subject' | 'attachments'> {
  attachments: (Omit<Attachment, 'pieces'> & { digest: string })[];
  isTemplate: boolean;
}

// Statements carry bytes in hexadecimal, and the smallest max_allowed_packet in use is 1 MB.
const PIECE_BYTES = 256 * 1024;
const CACHE_BYTES = 24 * 1024 * 1024;
const CACHE_MESSAGES = 200;

export function toPieces(bytes: Uint8Array): Buffer[] {
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const length = Math.ceil(whole.length / PIECE_BYTES);
  return Array.from({ length }, (_, seq) => whole.subarray(seq * PIECE_BYTES, (seq + 1) * PIECE_BYTES));
}

/** Returns the key by which the job's tasks name the message. */
export async function storeMessage(
  job: JobInProgress,
  { subject, text, html, attachments = [], ...rest }: Content & Pick<Letter, 'shown' | 'publicUrl'>,
  isTemplate: boolean,
): Promise<string> {
  const details: Details = { ...rest, attachments: [], isTemplate };
  if (text !== undefined) details.text = await storePart(job, Buffer.from(text));
  if (html !== undefined) details.html = await storePart(job, Buffer.from(html));
  for (const { content, ...file } of attachments) {
    details.attachments.push({ ...file, digest: await storePart(job, content) });
  }
  const key = randomUUID();
  await job.sql.execute('INSERT INTO {messages} (job_id, message_key, subject, details_json) VALUES (?)', [
    [job.id, key, subject, JSON.stringify(details)],
  ]);
  return key;
}

async function storePart({ id, sql }: JobInProgress, bytes: Buffer): Promise<string> {
  const digest = createHash('sha256').update(bytes).digest('hex');
  const stored = await sql.query('SELECT seq FROM {message_parts} WHERE job_id = ? AND digest = ? AND seq = 0', [
    id,
    digest,
  ]);
  if (stored.length > 0) return digest;
  // A caller's snapshot may hide the same part, added meanwhile by another task of the job.
  const text =
    'INSERT INTO {message_parts} (job_id, digest, seq, bytes) VALUES (?) {on conflict job_id, digest, seq keep}';
  for (const [seq, piece] of toPieces(bytes).entries()) {
    await sql.execute(text, [[id, digest, seq, piece]]);
  }
  return digest;
}

/** Keeps the messages in use, so that a mailing is read and parsed once and not for each recipient. They never change. */
export class MessageCache {
  readonly #entries = new Map<string, { message: Promise<StoredMessage>; bytes: number }>();

  get(sql: Sql, jobId: number, key: string): Promise<StoredMessage> {
    const name = `${jobId}/${key}`;
    const cached = this.#entries.get(name);
    if (cached) return cached.message;

    const entry = { message: readMessage(sql, jobId, key), bytes: 0 };
    this.#entries.set(name, entry);
    entry.message.then(
      ({ letter }) => {
        entry.bytes = sizeOf(letter);
        this.#makeRoom(name);
      },
      () => this.#entries.delete(name),
    );
    return entry.message;
  }

  clear(): void {
    this.#entries.clear();
  }

  #makeRoom(newest: string): void {
    let total = [...this.#entries.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const [name, { bytes }] of this.#entries) {
      if (total <= CACHE_BYTES && this.#entries.size <= CACHE_MESSAGES) return;
      if (name === newest) continue;
      this.#entries.delete(name);
      total -= bytes;
    }
  }
}

function sizeOf({ text = '', html = '', attachments = [] }: Letter): number {
  return [text, html, ...attachments.flatMap(({ pieces }) => pieces)].reduce((sum, { length }) => sum + length, 0);
}

/** One recipient's subject, without reading the bodies or attachments. */
export async function readSubject(
  sql: Sql,
  jobId: number,
  { message, values }: { message: string; values?: Values },
): Promise<string> {
  const row = await readRow(sql, jobId, message);
  const { isTemplate, list } = JSON.parse(row.details_json) as Details;
  return isTemplate
    ? (await Template.compile({ subject: row.subject, list })).render(values ?? {}).subject
    : row.subject;
}

async function readRow(sql: Sql, jobId: number, key: string): Promise<{ subject: string; details_json: string }> {
  const [row] = await sql.query<{ subject: string; details_json: string }>(
    'SELECT subject, details_json FROM {messages} WHERE job_id = ? AND message_key = ?',
    [jobId, key],
  );
  if (!row) throw new OffpeakError('NOT_FOUND', `Job ${jobId} has no stored message or template "${key}".`);
  return row;
}

async function readMessage(sql: Sql, jobId: number, key: string): Promise<StoredMessage> {
  const row = await readRow(sql, jobId, key);
  const readPart = async (digest: string): Promise<Buffer[]> => {
    const text = 'SELECT bytes FROM {message_parts} WHERE job_id = ? AND digest = ? ORDER BY seq';
    return (await sql.query<{ bytes: Buffer }>(text, [jobId, digest])).map(({ bytes }) => bytes);
  };
  const { text, html, attachments, isTemplate, ...rest } = JSON.parse(row.details_json) as Details;
  const files: Attachment[] = [];
  for (const { digest, ...file } of attachments) files.push({ ...file, pieces: await readPart(digest) });
  const letter: Letter = {
    ...rest,
    subject: row.subject,
    text: text && Buffer.concat(await readPart(text)).toString(),
    html: html && Buffer.concat(await readPart(html)).toString(),
    attachments: files,
  };
  return { letter, template: isTemplate ? await Template.compile(letter) : undefined };
}
