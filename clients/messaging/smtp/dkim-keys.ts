import { createPrivateKey, KeyObject } from 'node:crypto';
import type { SMTPPoolOptions } from 'nodemailer';

type Dkim = NonNullable<SMTPPoolOptions['dkim']>;

/** Receivers ignore the signature of a shorter key (RFC 8301). */
const MIN_BITS = 1024;
const DNS_NAME = /^[\p{L}\p{N}_-]+(\.[\p{L}\p{N}_-]+)*$/u;

/** Why these settings give no valid signature, if they do not. nodemailer would send the mail all the same. */
export function dkimProblem(dkim: Dkim): string | undefined {
  if (!/^sha(1|256)$/.test(dkim.hashAlgo ?? 'sha256')) return 'dkim.hashAlgo must be sha256.';
  const keys = [dkim.keys ?? dkim].flat();
  if (keys.length === 0) return 'dkim.keys is empty.';
  for (const [index, { domainName, keySelector, privateKey }] of keys.entries()) {
    const place = dkim.keys ? `dkim.keys[${index}]` : 'dkim';
    if (!DNS_NAME.test(domainName ?? '')) return `${place}.domainName must be a domain, such as example.edu.`;
    if (!DNS_NAME.test(keySelector ?? '')) return `${place}.keySelector must be the name before ._domainkey in DNS.`;
    const problem = keyProblem(privateKey);
    if (problem) return `${place}.privateKey ${problem}`;
  }
  return undefined;
}

function keyProblem(written: unknown): string | undefined {
  let key: KeyObject;
  try {
    key = written instanceof KeyObject ? written : createPrivateKey(written as string);
  } catch {
    return 'cannot be read. Give the text of the PEM file with its line breaks, or { key, passphrase } if it is encrypted.';
  }
  if (key.type !== 'private' || key.asymmetricKeyType !== 'rsa') return 'is not a private RSA key.';
  const bits = key.asymmetricKeyDetails?.modulusLength ?? 0;
  return bits < MIN_BITS ? `has ${bits} bits, which receivers ignore. Use 2048.` : undefined;
}
