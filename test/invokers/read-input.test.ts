import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test } from 'vitest';
import { readText } from '../../invokers/terminal/read-input.js';

async function read(bytes) {
  const folder = await mkdtemp(join(tmpdir(), 'offpeak-text-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'body.txt'), bytes);
  return readText(join(folder, 'body.txt'));
}

test.each(['Dear {{ name }}, café', 'مرحبا بكم\n', '你好 {{ name }}。一起', 'Hi'])(
  '%j is read in UTF-16 with no byte-order mark',
  async (text) => {
    for (const encoding of ['utf-16le', 'utf-16be']) expect(await read(iconv.encode(text, encoding))).toBe(text);
  },
);

test.each([
  ['UTF-32', iconv.encode('Dear Ana', 'utf-32le', { addBOM: true })],
  ['UTF-16 that shows no side', iconv.encode('Привет', 'utf-16le')],
  ['UTF-8 with stray zeros', Buffer.from('Dear\0 Ana,\0 hello.')],
])('%s is refused', async (_, bytes) => {
  await expect(read(bytes)).rejects.toThrow('is not text in UTF-8');
});
