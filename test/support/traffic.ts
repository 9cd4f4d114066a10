import { AsyncLocalStorage } from 'node:async_hooks';
import { vi } from 'vitest';
import { runtimeOf } from '../../core/api/connection.js';
import { Gate } from '../../core/cycle/run/gate.js';

/**
 * The statements that a connection sends during `work`, and how many rows they return. The gate's looks are left out,
 * since their number goes by how busy the machine is.
 */
export async function trafficOf(offpeak, work) {
  const { driver } = runtimeOf(offpeak).database;
  const traffic = { statements: [], rows: 0, rowsOfEach: [] };
  const [looking, { look }] = [new AsyncLocalStorage(), Gate.prototype];
  const spies = [
    vi.spyOn(Gate.prototype, 'look').mockImplementation(function (sql) {
      return looking.run(true, () => look.call(this, sql));
    }),
  ];
  const spyOn = (channel) => {
    for (const method of ['rows', 'write']) {
      if (vi.isMockFunction(channel[method])) continue;
      const send = channel[method].bind(channel);
      const spy = vi.spyOn(channel, method).mockImplementation(async (text) => {
        if (looking.getStore()) return send(text);
        const count = traffic.statements.push(text.replaceAll('"public".', ''));
        const answer = await send(text);
        traffic.rows += traffic.rowsOfEach[count - 1] = answer.length ?? 0;
        return answer;
      });
      spies.push(spy);
    }
    return channel;
  };
  const begin = spyOn(driver).begin.bind(driver);
  spies.push(vi.spyOn(driver, 'begin').mockImplementation(async (...given) => spyOn(await begin(...given))));
  try {
    await work();
    return traffic;
  } finally {
    for (const spy of spies) spy.mockRestore();
    looking.disable();
  }
}
