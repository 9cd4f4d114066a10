import { formatSize, MAX_ROW_BYTES } from '../limits.js';
import { tooLarge } from '../refusals.js';
import type { Archive } from './archive.js';
import { SpillBuffer } from './spill-buffer.js';
import { isShownText, readXml, unescapeText } from './xml.js';

const OFFSET_BYTES = 4;

/** The table in which a workbook keeps every distinct text, and to which cells refer by index. It may have millions. */
export class SharedStrings {
  readonly #texts = new SpillBuffer();
  /** Where each text begins, and then where the last one ends. */
  readonly #offsets = new SpillBuffer();

  async load(archive: Archive, part: string): Promise<void> {
    const offset = Buffer.alloc(OFFSET_BYTES);
    this.#offsets.append(offset);
    let text = '';
    await readXml(archive, part, {
      close: (name, content, path) => {
        if (isShownText(name, path)) text += content;
        if (text.length > MAX_ROW_BYTES) {
          throw tooLarge(archive.file, `a cell is longer than the limit of ${formatSize(MAX_ROW_BYTES)}.`);
        }
        if (name !== 'si') return;
        this.#texts.append(Buffer.from(unescapeText(text)));
        offset.writeUInt32LE(this.#texts.length);
        this.#offsets.append(offset);
        text = '';
      },
    });
  }

  get(index: number): string {
    const end = (index + 2) * OFFSET_BYTES;
    if (!Number.isInteger(index) || index < 0 || end > this.#offsets.length)
      throw new Error(`text ${index} is missing`);
    const bounds = this.#offsets.read(index * OFFSET_BYTES, end);
    return this.#texts.read(bounds.readUInt32LE(0), bounds.readUInt32LE(OFFSET_BYTES)).toString();
  }

  close(): void {
    this.#texts.close();
    this.#offsets.close();
  }
}
