import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { OffpeakError } from '../../core/index.js';
import { messageOf } from './exit.js';

/** Above every limit on what is read whole, so that the library's own message names the real one. */
const MAX_MB = 32;
// eslint-disable-next-line no-control-regex -- These are what another encoding leaves when it passes for UTF-8.
const CONTROL = /[\0-\x08]/;
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** The bytes of a file that was named on the command line. `-` is standard input. */
export async function readInput(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file)) {
      if ((bytes += (chunk as Buffer).length) > MAX_MB * 2 ** 20) break;
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new OffpeakError('INVALID_FILE', `Cannot read ${file}: ${cause}.`);
  }
  if (bytes > MAX_MB * 2 ** 20) throw new OffpeakError('TOO_LARGE', `${file} is too large: it is over ${MAX_MB} MB.`);
  return Buffer.concat(chunks);
}

/** Text as editors save it. A guessed code page could garble a mail to thousands, so there is no guessing. */
export async function readText(file: string): Promise<string> {
  const bytes = await readInput(file);
  const marked = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  const text = decode(bytes, marked ?? unmarkedEncoding(bytes));
  if (text !== undefined && !CONTROL.test(text)) return text;
  throw new OffpeakError('INVALID_FILE', `${file} is not text in UTF-8. Save it as plain text in that encoding.`);
}

/** In UTF-16 the spaces, digits and line ends of any language have a zero byte, always on the same side. */
function unmarkedEncoding(bytes: Buffer): string {
  const zeros = [0, 0];
  for (let at = bytes.indexOf(0); at >= 0; at = bytes.indexOf(0, at + 1)) zeros[at % 2]!++;
  const [even = 0, odd = 0] = zeros;
  // Plain text with a stray zero would read as Chinese.
  const isPlain = even + odd < bytes.length / 4 && isUtf8(bytes) && !/[^\0\t\n\r\P{Cc}]/u.test(bytes.toString());
  if (isPlain) return 'utf-8';
  return odd > 2 * even ? 'utf-16le' : even > 2 * odd ? 'utf-16be' : 'utf-8';
}

function decode(bytes: Buffer, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
