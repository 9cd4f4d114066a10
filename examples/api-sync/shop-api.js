// A made-up API with rate limits, which stands in for a real one.
import { once } from 'node:events';
import { createServer } from 'node:http';

const LIMITS = { overall: 20, perTenant: 5 };

/** Answers `PUT /TENANT/products/ID`, or 429 if the last second holds too many calls. */
export async function startShopApi(now = () => new Date()) {
  const accepted = [];
  const refused = [];
  const server = createServer((request, response) => {
    const call = { tenant: request.url.split('/')[1], at: now().getTime() };
    const recent = accepted.filter(({ at }) => at > call.at - 1000);
    const own = recent.filter(({ tenant }) => tenant === call.tenant);
    const isTooMany = recent.length >= LIMITS.overall || own.length >= LIMITS.perTenant;
    (isTooMany ? refused : accepted).push(call);
    response.writeHead(isTooMany ? 429 : 204, isTooMany ? { 'Retry-After': '1' } : {}).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, accepted, refused, close };
}
