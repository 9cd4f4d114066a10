import { createReadStream } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

/** A mail, or why it could not be had. */
export type RawMail = { file: string } & ({ head: Uint8Array; size: number } | { error: string });

/** The report comes first, and what follows this much is the returned mail. */
export const HEAD_BYTES = 512 * 1024;
const SEPARATOR = /\n\r?\n(?=From \S+ +\w{3} \w{3} +\d+ \d\d:\d\d)/;
/** A separator may lie across two chunks. */
const OVERLAP = 400;

/** The mails of a file, an mbox, a Maildir or a plain folder. It moves and marks nothing. */
export async function* mailsAt(path: string): AsyncGenerator<RawMail> {
  let files = [path];
  try {
    if ((await stat(path)).isDirectory()) files = await filesIn(path);
  } catch (error) {
    return yield { file: path, error: causeOf(error) };
  }
  for (const file of files) yield* mailsIn(file, createReadStream(file));
}

async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const boxes = ['cur', 'new'].filter((box) => entries.some((entry) => entry.name === box && entry.isDirectory()));
  if (boxes.length > 0) return (await Promise.all(boxes.map((box) => filesIn(join(folder, box))))).flat();
  const isMail = (entry: (typeof entries)[number]): boolean =>
    (entry.isFile() || entry.isSymbolicLink()) && !entry.name.startsWith('.');
  return entries
    .filter(isMail)
    .map(({ name }) => join(folder, name))
    .sort();
}

/** Keeps only the head of each, so that no size of mail or mbox can exhaust memory. */
export async function* mailsIn(
  name: string,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncGenerator<RawMail> {
  let [head, size, rest, count] = ['', 0, '', 0];
  let isMbox: boolean | undefined;
  const take = (length: number): void => {
    head += rest.slice(0, Math.max(0, Math.min(length, HEAD_BYTES - head.length)));
    size += length;
    rest = rest.slice(length);
  };
  const finish = (): RawMail => {
    const mail = { file: ++count > 1 ? `${name}#${count}` : name, head: Buffer.from(head, 'latin1'), size };
    [head, size] = ['', 0];
    return mail;
  };
  try {
    for await (const chunk of chunks) {
      rest += Buffer.from(chunk).toString('latin1');
      if (rest.length >= 5) isMbox ??= rest.startsWith('From ');
      for (let found; isMbox && (found = SEPARATOR.exec(rest));) {
        take(found.index + found[0].length);
        yield finish();
      }
      take(Math.max(0, rest.length - OVERLAP));
    }
  } catch (error) {
    return yield { file: name, error: causeOf(error) };
  }
  take(rest.length);
  yield finish();
}

function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return `It cannot be read: ${code === 'ENOENT' ? 'there is no such file' : message}.`;
}
