import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { LEFT_OUT, sayWhatIsLeftOut } from './test/support/quick-run.js';
import { refuseSkips } from './test/support/refuse-skips.js';

const ENTRY_POINTS = {
  offpeak: 'core/index.ts',
  'offpeak/messaging': 'clients/messaging/index.ts',
  'offpeak/enrollment': 'clients/enrollment/index.ts',
  'offpeak/admin': 'admin/index.ts',
  'offpeak/commands': 'clients/commands/index.ts',
  'offpeak/testing': 'core/api/testing.ts',
};

const ON_ALL = ['test/**/*.db.test.ts'];
const ON_SERVERS = [...ON_ALL, 'test/**/*.server.test.ts'];
const ON_POSTGRES = [...ON_SERVERS, 'test/**/*.postgres.test.ts'];
const ON_MYSQL = [...ON_SERVERS, 'test/**/*.mysql.test.ts'];
// `npm run test:mysql` sets this, with a server of its own in TEST_DATABASE_URL.
const HAS_REAL_MYSQL = Boolean(process.env.TEST_REAL_MYSQL);
const ON_REAL_MYSQL = [...ON_MYSQL, 'test/mysql/*.test.ts'];

export default defineConfig(({ mode }) => {
  const isQuick = mode === 'quick';
  const slow = isQuick ? LEFT_OUT.everywhere : [];
  const slowOnServers = isQuick ? [...slow, ...LEFT_OUT.onServers] : [];
  return {
    resolve: {
      alias: Object.entries(ENTRY_POINTS).map(([name, file]) => ({
        find: new RegExp(`^${name}$`),
        replacement: fileURLToPath(new URL(file, import.meta.url)),
      })),
    },
    test: {
      // Files share their worker's modules, so that the product and its libraries are loaded once and not for each.
      isolate: false,
      restoreMocks: true,
      unstubEnvs: true,
      unstubGlobals: true,
      setupFiles: 'test/support/real-timers.ts',
      // Tests spend much of their time waiting for a server or a child, so there are more workers than cores.
      maxWorkers: availableParallelism() + 1,
      // These only catch a hang. No test is about speed, and a busy machine must not fail one.
      testTimeout: 180_000,
      hookTimeout: 180_000,
      teardownTimeout: 60_000,
      expect: { poll: { timeout: 60_000 } },
      silent: isQuick && 'passed-only',
      reporters: [...(isQuick ? ['dot', sayWhatIsLeftOut] : ['default']), ...(process.env.CI ? [refuseSkips] : [])],
      projects: [
        {
          extends: true,
          test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: [...ON_REAL_MYSQL, ...ON_POSTGRES, ...slow] },
        },
        { extends: true, test: { name: 'sqlite', include: ON_ALL, exclude: slow, provide: { dialect: 'sqlite' } } },
        {
          extends: true,
          test: {
            name: HAS_REAL_MYSQL ? 'mysql' : 'mariadb',
            include: HAS_REAL_MYSQL ? ON_REAL_MYSQL : ON_MYSQL,
            exclude: slowOnServers,
            provide: { dialect: 'mysql' },
            globalSetup: 'test/support/mariadb-setup.ts',
          },
        },
        {
          extends: true,
          test: {
            name: 'postgres',
            include: isQuick ? [] : ON_POSTGRES,
            provide: { dialect: 'postgres' },
            globalSetup: 'test/support/postgres-setup.ts',
          },
        },
      ],
    },
  };
});
