import { once } from 'node:events';
import { inert } from './output.js';

/** Each piece is whole lines. */
export async function printCsv(csv: AsyncIterable<string | Buffer>): Promise<void> {
  const { stdout } = process;
  try {
    for await (const piece of csv)
      if (!stdout.write(stdout.isTTY ? inert(String(piece)) : piece)) await once(stdout, 'drain');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
  }
}
