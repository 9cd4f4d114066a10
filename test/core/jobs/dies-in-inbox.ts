// Runs a cycle, and is killed while it makes a job of the row named "fatal".
import * as z from 'zod';
import { connect, defineQueue } from '../../../core/index.js';

const name = z.string().refine((text) => text !== 'fatal' || process.kill(process.pid, 'SIGKILL'));
const queue = defineQueue({ name: 'work', schema: z.object({ name }), run: () => undefined });
await connect({ database: process.argv[2]!, queues: [queue] });
await queue.runCycle();
