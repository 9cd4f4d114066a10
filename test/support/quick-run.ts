import type { Reporter } from 'vitest/node';

/** What a plain `npm test` leaves out. */
export const LEFT_OUT = {
  everywhere: ['test/**/*.slow.*'],
  /** Their child processes make these costly. They still run on SQLite. */
  onServers: ['test/{faults,invokers}/**/*.db.test.ts', 'test/**/processes.db.test.ts'],
};

export const sayWhatIsLeftOut: Reporter = {
  onTestRunEnd() {
    console.log(
      'Left out: the files named *.slow.*, and on database servers the tests of faults, commands and several\n' +
        'processes, which ran on SQLite alone. To run everything: npm test -- --all\n',
    );
  },
};
