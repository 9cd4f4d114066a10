import { beforeEach, expect, test, vi } from 'vitest';
import { parseUrl } from '../../db/dialects/postgres/url.js';

beforeEach(() => void vi.stubEnv('PGSSLMODE', undefined));

const ENCRYPTED = { rejectUnauthorized: false };
const VERIFIED = { rejectUnauthorized: true };

// The shapes that providers print, with made-up names. Nothing connects to them.
test.for([
  ['postgres://u:p@db.example:5432/app', { host: 'db.example', username: 'u', password: 'p', tls: [ENCRYPTED, false] }],
  ['postgresql://u:p%40%2F@db.example:25060/app?sslmode=require', { port: 25060, password: 'p@/', tls: [ENCRYPTED] }],
  ['postgresql://u:p@db.example/app?sslmode=require&channel_binding=require', { channelBinding: 'require' }],
  ['postgresql://u:p@db.example/app?options=endpoint%3Dep-1', { settings: { options: 'endpoint=ep-1' } }],
  ['postgres://u.ref:p@db.example:6543/app?pgbouncer=true&supa=base-pooler.x', { username: 'u.ref', port: 6543 }],
  ['postgresql://u:p@db.example/app?sslmode=verify-full&sslrootcert=system', { tls: [VERIFIED] }],
  ['postgresql://u:p@db.example/app?ssl=true', { tls: [VERIFIED] }],
  ['postgresql://u:p@db.example/app?sslmode=no-verify', { tls: [ENCRYPTED] }],
  ['postgresql://u:p@db.example/app?sslmode=allow', { tls: [false, ENCRYPTED] }],
  ['postgresql://u:p@[::1]/app?schema=queue&sslmode=disable', { host: '::1', schema: 'queue', tls: [false] }],
  ['postgresql://u:p@/app?host=/sockets/a:b:c', { host: '/sockets/a:b:c', username: 'u', tls: [false] }],
  ['postgresql://%2Frun%2Fsockets/app?user=u', { host: '/run/sockets', username: 'u', database: 'app' }],
] as const)('%s is read', ([url, server]) => {
  expect(parseUrl(url)).toMatchObject(server);
});

test.for([
  ['db.example', 'names no database'],
  ['a.example,b.example/app', 'several hosts'],
  ['db.example/app?sslmode=on', 'unknown TLS mode'],
  ['db.example/app?sslmode=verify-ca', 'no CA'],
  ['db.example/app?sslmode=disable&ssl=true', 'both turns TLS off'],
  ['db.example/app?sslrootcert=missing.pem', 'cannot be read'],
  ['db.example/app?connect_timeout=soon', 'not a whole number'],
  ['db.example/app?connection_limit=1', 'Take it out'],
  ['db.example/app?target_session_attrs=standby', 'unknown option'],
  ['db.example/app?hunter2', 'unknown option'],
] as const)('%s is refused, without the password', ([rest, cause]) => {
  const parse = () => parseUrl(`postgres://u:hunter2@${rest}`);
  expect(parse).toThrow(cause);
  expect(parse).not.toThrow('hunter2');
});
