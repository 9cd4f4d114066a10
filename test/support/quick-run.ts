import type { Reporter } from 'vitest/node';

/** What a plain `npm test` leaves out. A child process costs over half a second, and a browser much more. */
export const LEFT_OUT = {
  everywhere: [
    'test/**/*.slow.*',
    'test/admin/console/**',
    'test/core/forecast/against-real-cycles.*',
    'test/faults/races.*',
    'test/invokers/!(running).*',
    'test/release/{bundle,doc-examples,surface}.*',
  ],
  onServers: ['test/{admin,faults,clients/enrollment}/**/*.db.test.ts'],
};

export const sayWhatIsLeftOut: Reporter = {
  onTestRunEnd() {
    console.log(`Left out:           ${LEFT_OUT.everywhere.join(', ')}
Run on SQLite only: ${LEFT_OUT.onServers.join(', ')}
Not run on:         PostgreSQL
To run everything:  npm test -- --all
`);
  },
};
