import { readFileSync } from 'node:fs';
import { invalidUrl } from './invalid-url.js';

/** The certificate or key that the URL's option `name` points to. */
export function readPem(name: string, path: string): string {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw invalidUrl(`names a file in ${name} that cannot be read (${code})`, 'Give its full path.');
  }
  if (!text.includes('-----BEGIN ')) throw invalidUrl(`names a file in ${name} that is not PEM`, 'Give a .pem file.');
  return text;
}
