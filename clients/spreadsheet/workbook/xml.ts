import { SaxesParser } from 'saxes';
import { tooLarge } from '../refusals.js';
import { damaged, type Archive } from './archive.js';

/** Element names come without their namespace prefix, which differs between the programs that write workbooks. */
interface XmlVisitor {
  open?(name: string, attributes: Record<string, string>, parent: string | undefined): void;
  /** `text` is what the element holds after its last child. `path` has the elements around it. */
  close?(name: string, text: string, path: readonly string[]): void;
}

// The parser keeps a text, a tag and the open elements in memory, so these bound what a workbook can make it hold.
const MAX_TOKEN_LENGTH = 1024 * 1024;
const MAX_DEPTH = 64;
const SLICE_BYTES = 16 * 1024;

/** Parses a part, and pauses after each piece so that the caller can hand on what its visitor has gathered. */
export async function* walkXml(archive: Archive, part: string, visitor: XmlVisitor): AsyncGenerator<void> {
  const parser = new SaxesParser({ xmlns: false, position: false });
  const path: string[] = [];
  let text = '';
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    const local = name.slice(name.indexOf(':') + 1);
    visitor.open?.(local, attributes, path.at(-1));
    if (path.push(local) > MAX_DEPTH) throw new Error('its XML is nested too deeply');
    text = '';
    sinceTag = 0;
  });
  parser.on('text', (piece) => (text += piece));
  parser.on('cdata', (piece) => (text += piece));
  parser.on('closetag', () => {
    const name = path.pop()!;
    visitor.close?.(name, text, path);
    text = '';
  });

  try {
    const decoder = new TextDecoder('utf-8', { fatal: true });
    for await (const chunk of archive.read(part)) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        const piece = decoder.decode(chunk.subarray(at, at + SLICE_BYTES), { stream: true });
        if ((sinceTag += piece.length) > MAX_TOKEN_LENGTH) {
          throw tooLarge(archive.file, 'the workbook has a value that is longer than any cell may be.');
        }
        parser.write(piece);
        yield;
      }
    }
    parser.close();
  } catch (error) {
    throw damaged(archive.file, error);
  }
}

export async function readXml(archive: Archive, part: string, visitor: XmlVisitor): Promise<void> {
  const walk = walkXml(archive, part, visitor);
  while (!(await walk.next()).done);
}

/** Whether an element is a piece of a cell's text. `rPh` holds a guide to pronunciation, which is not part of it. */
export function isShownText(name: string, path: readonly string[]): boolean {
  return name === 't' && !path.includes('rPh');
}

/** Workbooks write the characters that XML forbids as _x000D_. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
