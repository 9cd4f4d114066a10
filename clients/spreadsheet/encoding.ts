import { isUtf8 } from 'node:buffer';
import type Iconv from 'iconv-lite';
import { OTHER_CODE_PAGE, WESTERN_LETTER } from './code-page-signs.js';
import { SAVE_AS } from './file-kind.js';
import { HEAD_BYTES } from './limits.js';
import { loadIconv } from './load-iconv.cjs';
import { invalidFile, quote } from './refusals.js';

/**
 * UTF-8, except for the lines that are not: those are Windows-1252. The first accent may come a million lines in, so
 * the head cannot decide, and deciding line by line gives the same text wherever reading resumes.
 */
const UNMARKED = 'utf-8 or windows-1252';

const BYTE_ORDER_MARKS = { 'utf-8': 'efbbbf', 'utf-16le': 'fffe', 'utf-16be': 'feff' };
const SAMPLE_BYTES = 4096;

let loaded: typeof Iconv | undefined;
// Most files never need it, and the line that does is met in synchronous code.
const iconv = (): typeof Iconv => (loaded ??= loadIconv() as typeof Iconv);

/** The encoding, and the offset of the first character. What the file shows wins over what the caller `declared`. */
export function detectEncoding(head: Buffer, file: string, declared?: string): { encoding: string; offset: number } {
  for (const [encoding, mark] of Object.entries(BYTE_ORDER_MARKS)) {
    if (head.toString('hex', 0, 3).startsWith(mark)) return { encoding, offset: mark.length / 2 };
  }
  const sample = head.subarray(0, SAMPLE_BYTES);
  const encoding = unmarkedUtf16(sample) ?? (declared === undefined ? unmarked(head) : checkDeclared(declared, file));
  const text = sample.toString('latin1');
  if (isBinary(encoding.startsWith('utf-16') ? decodeLine(sample, encoding).text : text)) {
    throw invalidFile(file, `this is binary data, not a spreadsheet. ${SAVE_AS}`);
  }
  return { encoding, offset: 0 };
}

// Digits, delimiters and line ends have a zero byte in UTF-16, always on the same side.
function unmarkedUtf16(sample: Buffer): string | undefined {
  let even = 0;
  let odd = 0;
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) {
    if (at % 2) odd++;
    else even++;
  }
  if (even + odd < Math.max(3, Math.min(40, sample.length / 20))) return undefined;
  if (odd > 4 * even) return 'utf-16le';
  return even > 4 * odd ? 'utf-16be' : undefined;
}

// Where the file shows another code page, the lines too short to show it must not pass as Windows-1252 either.
function unmarked(head: Buffer): string {
  if (isUtf8(head)) return UNMARKED;
  const lines = head.toString('latin1').split(/[\r\n]/);
  // The head may end in the middle of a character.
  if (head.length >= HEAD_BYTES) lines.pop();
  const legacy = lines.map((line) => Buffer.from(line, 'latin1')).filter((line) => !isUtf8(line));
  const decoded = legacy.map((line) => decodeLine(line, UNMARKED));
  const garbled = decoded.filter((line) => line.garbled).length;
  const showsWestern = decoded.some((line) => !line.garbled && WESTERN_LETTER.test(line.text));
  return garbled > (showsWestern ? Math.max(1, legacy.length / 2) : 0) ? 'utf-8' : UNMARKED;
}

function isBinary(sample: string): boolean {
  const controls = sample.replace(/\0+$/, '').match(/[^\t-\r -\uffff]/g)?.length ?? 0;
  return controls > Math.max(2, sample.length / 50);
}

function checkDeclared(declared: string, file: string): string {
  const name = declared.toLowerCase().replace(/^(x-)?mac[ _-]?(os[ _-]?)?roman$/, 'macintosh');
  if (/^utf-?8$/.test(name)) return 'utf-8';
  if (/^utf-?16/.test(name)) return name.endsWith('be') ? 'utf-16be' : 'utf-16le';
  // Lines are found before they are decoded, which needs an encoding that leaves ASCII as it is.
  if (iconv().encodingExists(name) && iconv().decode(Buffer.from('a,\n'), name) === 'a,\n') return name;
  throw invalidFile(file, `the encoding ${quote(declared)} is not supported. Use a name such as windows-1256.`);
}

const UTF8_LETTER = /[\x80-\ufffc]/;

/** `garbled` says that the text is probably not what its author wrote. */
export function decodeLine(bytes: Buffer, encoding: string): { text: string; garbled: boolean } {
  if (encoding === 'utf-16le') return { text: bytes.toString('utf16le'), garbled: false };
  if (encoding !== UNMARKED && encoding !== 'utf-8') {
    const text = iconv().decode(bytes, encoding);
    return { text, garbled: text.includes('\ufffd') };
  }
  const text = bytes.toString();
  if (!text.includes('\ufffd') || isUtf8(bytes)) return { text, garbled: false };
  if (encoding === 'utf-8' || UTF8_LETTER.test(text)) return { text, garbled: true };
  const western = iconv().decode(bytes, 'windows-1252');
  return { text: western, garbled: OTHER_CODE_PAGE.test(western) };
}
