// A token holds its list and address itself, encrypted and authenticated, so it needs no row and outlives its job.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';

export interface Subscriber {
  list: string;
  address: string;
}

const CIPHER = 'aes-256-gcm';
const IV_BYTES = 12;
const TAG_BYTES = 16;
/** So that a token's length says little of the address. */
const BLOCK_BYTES = 32;

export function sealToken(key: Buffer, { list, address }: Subscriber): string {
  const text = `${list} ${address}`;
  const padded = Buffer.alloc(Math.ceil(Buffer.byteLength(text) / BLOCK_BYTES) * BLOCK_BYTES, ' ');
  padded.write(text);
  const iv = randomBytes(IV_BYTES);
  const cipher = createCipheriv(CIPHER, key, iv);
  return Buffer.concat([iv, cipher.update(padded), cipher.final(), cipher.getAuthTag()]).toString('base64url');
}

/** Undefined unless this key sealed exactly this token. */
export function openToken(key: Buffer, token: string): Subscriber | undefined {
  const bytes = Buffer.from(token, 'base64url');
  if (bytes.length < IV_BYTES + BLOCK_BYTES + TAG_BYTES || bytes.toString('base64url') !== token) return undefined;
  const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, IV_BYTES)).setAuthTag(bytes.subarray(-TAG_BYTES));
  try {
    const text = Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]).toString();
    const [list = '', address = ''] = text.split(' ');
    return { list, address };
  } catch {
    return undefined;
  }
}
