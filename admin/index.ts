export { createAdmin, type AdminHandler, type WebHandler } from './create-admin.js';
export type { AdminOptions } from './options.js';
