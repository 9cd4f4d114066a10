import type { Options, Sequelize } from 'sequelize';
import { loadLibrary } from '../load-library.js';

// Importing Sequelize as an ES module makes Node scan it for exports first, and every cron run would pay for that.
export function createSequelize(
  options: Options & { databaseVersion?: string; keepDefaultTimezone?: boolean },
): Sequelize {
  const library = loadLibrary('sequelize') as { Sequelize: typeof Sequelize };
  return new library.Sequelize({ logging: false, ...options });
}
