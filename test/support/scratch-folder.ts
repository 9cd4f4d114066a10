import { existsSync, statfsSync } from 'node:fs';
import { mkdtemp, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEMORY = '/dev/shm';

function hasRoomInMemory(): boolean {
  const { bavail = 0, bsize = 0 } = existsSync(MEMORY) ? statfsSync(MEMORY) : {};
  return bavail * bsize > 2 ** 31;
}

/** A new, empty folder. One that is `inMemory`, where the machine has room, spares a database its waits for the disk. */
export async function scratchFolder(name: string, { inMemory = false } = {}): Promise<string> {
  return realpath(await mkdtemp(join(inMemory && hasRoomInMemory() ? MEMORY : tmpdir(), `offpeak-${name}-`)));
}
