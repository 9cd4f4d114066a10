import * as z from 'zod';
import { defineQueue, Queue, Task } from '../../core/index.js';

/** A queue with a client's hooks, such as `check` or `scheduled`. */
export function queueWithHooks(name, hooks, options = {}) {
  class Nothing extends Task {
    run() {}
  }
  class Hooked extends Queue {
    createTask(context) {
      return new Nothing(context);
    }
  }
  return Object.assign(new Hooked({ name, schema: z.object({ name: z.string() }), ...options }), hooks);
}

/** Stands in for the mail queue, and keeps the notices that it is given. */
export function noticeQueue() {
  const sent = [];
  return {
    sent,
    queue: defineQueue({
      name: 'message',
      sendsNotices: true,
      schema: z.any(),
      run: ({ data }) => void sent.push(data),
    }),
  };
}

export const statusOf = async (offpeak, name = 'work') =>
  (await offpeak.status()).taskTypes.find((type) => type.name === name);

export const causes = (obstacles) => obstacles.map(({ cause }) => cause);

export const countRows = async (offpeak, table) =>
  (await offpeak.sql().query(`SELECT COUNT(*) AS n FROM {${table}}`))[0].n;

export function recordingLogger() {
  const lines = [];
  const at = (level) => (fields, message) => void lines.push({ level, message, ...fields });
  return { lines, logger: { info: at('info'), warn: at('warn'), error: at('error') } };
}
