import { createRequire } from 'node:module';
import type { Options, Sequelize } from 'sequelize';

// Importing Sequelize as an ES module makes Node scan it for exports first, and every cron run would pay for that.
export function createSequelize(
  options: Options & { databaseVersion?: string; keepDefaultTimezone?: boolean },
): Sequelize {
  const library = createRequire(import.meta.url)('sequelize') as { Sequelize: typeof Sequelize };
  return new library.Sequelize({ logging: false, ...options });
}
