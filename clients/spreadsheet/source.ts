import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { formatSize, HEAD_BYTES } from './limits.js';
import { invalidFile, tooLarge } from './refusals.js';

/** A path, the file's bytes, or a stream of them. */
export type Source = string | Uint8Array | AsyncIterable<Uint8Array>;

/** A stream whose beginning has been looked at. `chunks` still begins at the first byte. */
export interface Peeked {
  head: Buffer;
  /** Whether `head` is all there is. */
  complete: boolean;
  chunks: AsyncGenerator<Buffer>;
  close(): Promise<void>;
}

/** A larger one outlives V8's quick collections while its rows are worked on, and then lingers as garbage. */
const CHUNK_BYTES = 8 * 1024;

const READ_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such file.',
  ENOTDIR: 'there is no such file.',
  EISDIR: 'this is a folder, not a file.',
  EACCES: 'permission to read the file was denied.',
};

/** The source in small chunks, so that the work and memory of one step do not depend on how the caller cut it. */
export async function* chunksOf(source: Exclude<Source, string>): AsyncGenerator<Buffer> {
  for await (const piece of source instanceof Uint8Array ? [source] : source) {
    if (!(piece instanceof Uint8Array))
      throw new TypeError('A file must be read as bytes. Set no encoding on its stream.');
    const bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.byteLength);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
}

/** Refuses too large a source before reading it where its size is known, and otherwise at the first byte too many. */
export async function* readSource(source: Source, file: string, maxBytes: number): AsyncGenerator<Buffer> {
  const check = (size: number): void => {
    if (size > maxBytes)
      throw tooLarge(file, `the file is larger than the limit of ${formatSize(maxBytes)}. Split it.`);
  };
  try {
    if (typeof source === 'string') check((await stat(source)).size);
    if (source instanceof Uint8Array) check(source.length);
    let size = 0;
    for await (const chunk of chunksOf(
      typeof source === 'string' ? createReadStream(source, { highWaterMark: CHUNK_BYTES }) : source,
    )) {
      check((size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    const cause = typeof source === 'string' && READ_FAILURES[(error as NodeJS.ErrnoException).code ?? ''];
    throw cause ? invalidFile(file, cause) : error;
  }
}

export async function peek(stream: AsyncGenerator<Buffer>): Promise<Peeked> {
  const first: Buffer[] = [];
  let size = 0;
  while (size < HEAD_BYTES) {
    const next = await stream.next();
    if (next.done) break;
    first.push(next.value);
    size += next.value.length;
  }
  const head = Buffer.concat(first);
  async function* chunks(): AsyncGenerator<Buffer> {
    yield* chunksOf(head);
    yield* stream;
  }
  return { head, complete: size < HEAD_BYTES, chunks: chunks(), close: async () => void (await stream.return(null)) };
}
