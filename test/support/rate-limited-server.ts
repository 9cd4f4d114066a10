import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

interface Call {
  tenant: string;
  task: number;
  at: number;
  /** If it got a 429: the calls that filled its second. */
  refusedFor?: Call[];
}

/** An API that allows so many calls in any second, by its own clock. Call it as `/TENANT/TASK`. */
export async function startRateLimitedServer({ overall, perTenant }: Record<'overall' | 'perTenant', number>) {
  const calls: Call[] = [];
  const server = createServer((request, response) => {
    const [, tenant = '', task] = request.url!.split('/');
    const call: Call = { tenant, task: Number(task), at: Date.now() };
    const recent = calls.filter(({ at, refusedFor }) => !refusedFor && at > call.at - 1000);
    const own = recent.filter((other) => other.tenant === tenant);
    if (recent.length >= overall) call.refusedFor = recent;
    else if (own.length >= perTenant) call.refusedFor = own;
    calls.push(call);
    response.writeHead(call.refusedFor ? 429 : 204).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    close: () => void server.close().closeAllConnections(),
  };
}
