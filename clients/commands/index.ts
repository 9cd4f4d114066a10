export { CommandQueue, type CommandQueueOptions } from './command-queue.js';
