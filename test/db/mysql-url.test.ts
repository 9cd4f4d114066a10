import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parseUrl } from '../../db/dialects/mysql/url.js';
import { test } from '../support/fixtures.js';

const tlsOf = (options) => parseUrl(`mysql://app:hunter2@db.example/app?${options}`).tls;

test.for([
  ['', 'PREFERRED'],
  ['socketPath=/run/mysqld/mysqld.sock', 'DISABLED'],
  ['ssl-mode=DISABLED', 'DISABLED'],
  ['ssl=false', 'DISABLED'],
  ['ssl-mode=REQUIRED', 'REQUIRED'],
  ['sslmode=require', 'REQUIRED'],
  ['sslaccept=accept_invalid_certs', 'REQUIRED'],
  ['ssl={"rejectUnauthorized":false}', 'REQUIRED'],
  ['ssl={"ca":"…"}', 'VERIFY_CA'],
  ['ssl={"rejectUnauthorized":true}', 'VERIFY_IDENTITY'],
  ['ssl=true', 'VERIFY_IDENTITY'],
  ['sslMode=VERIFY_IDENTITY', 'VERIFY_IDENTITY'],
  ['sslmode=verify-full', 'VERIFY_IDENTITY'],
  ['sslmode=require&sslaccept=strict', 'VERIFY_IDENTITY'],
])('?%s means %s', ([options, mode]) => {
  expect(tlsOf(options).mode).toBe(mode);
});

test('a CA file is always used, under each of its names', async ({ directory }) => {
  const [file, ca] = [join(directory, 'ca.pem'), '-----BEGIN CERTIFICATE-----'];
  await writeFile(file, ca);
  for (const name of ['ssl-ca', 'sslrootcert', 'sslcert', 'ssl-mode=REQUIRED&ssl-ca']) {
    expect(tlsOf(`${name}=${file}`)).toEqual({ mode: 'VERIFY_CA', options: { ca } });
  }
  expect(() => tlsOf(`ssl-mode=DISABLED&ssl-ca=${file}`)).toThrow('both turns TLS off');
  expect(() => tlsOf(`ssl-key=${file}`)).toThrow('half a client certificate');
});

test.for([
  ['ssl-mode=maybe', 'unknown value for ssl-mode'],
  ['ssl-mode=VERIFY_CA', 'Add ssl-ca=FILE'],
  ['ssl-ca=no-such.pem', 'cannot be read (ENOENT)'],
  ['ssl-ca=package.json', 'not PEM'],
  ['ssl={rejectUnauthorized:true}', 'not JSON'],
  ['hunter2', 'unknown option'],
])('?%s is refused, without the password', ([options, cause]) => {
  expect(() => tlsOf(options)).toThrow(cause);
  expect(() => tlsOf(options)).not.toThrow('hunter2');
});
