import { defineMeasure, type Contender, type Sample } from '../measure.js';
import { runNode } from '../run-node.js';
import { withSmtpServer } from '../smtp-sink.js';
import type { Store } from '../servers.js';

export const idleCycle = defineMeasure({
  title: 'A whole `offpeak cycle` process with nothing to do',
  sizes: {},
  quickSizes: {},
  rounds: 9,
  contenders: (_sizes, servers) => {
    const wholeProcess = (store: Store, script: string, args: string[] = []): Contender => {
      const run = async (url: string): Promise<Sample> => {
        const cwd = await servers.directory();
        // Mail is set up, as it is on a real host, and none may arrive.
        const { seconds, megabytes } = await withSmtpServer(0, (smtp) =>
          runNode(script, args, {
            cwd,
            env: {
              OFFPEAK_DATABASE_URL: url,
              OFFPEAK_SMTP_URL: smtp,
              OFFPEAK_MAIL_FROM: 'registry@example.edu',
              OFFPEAK_TIME_ZONE: 'UTC',
            },
          }),
        );
        return { seconds, megabytes };
      };
      const prepare = async (): Promise<string> => {
        const { url } = await servers.createDatabase(store);
        // The first run creates the tables and brings the code into the disk cache.
        await run(url);
        return url;
      };
      return async () => run(await servers.once(`idle ${store} ${script}`, prepare));
    };
    return {
      'Offpeak on MariaDB': wholeProcess('MariaDB', '../dist/invokers/offpeak.js', ['cycle']),
      'Offpeak on PostgreSQL': wholeProcess('PostgreSQL', '../dist/invokers/offpeak.js', ['cycle']),
      'Offpeak on SQLite': wholeProcess('SQLite', '../dist/invokers/offpeak.js', ['cycle']),
      'Sequelize alone on MariaDB': wholeProcess('MariaDB', 'contenders/sequelize-alone.js'),
      'Sequelize alone on PostgreSQL': wholeProcess('PostgreSQL', 'contenders/sequelize-alone.js'),
    };
  },
  targets: [
    { kind: 'time', of: 'Offpeak on MariaDB', against: 'Sequelize alone on MariaDB', must: 1.35, aim: 1.1 },
    { kind: 'time', of: 'Offpeak on PostgreSQL', against: 'Sequelize alone on PostgreSQL', must: 1.35, aim: 1.1 },
    { kind: 'memory', of: 'Offpeak on MariaDB', must: 110 },
    { kind: 'memory', of: 'Offpeak on PostgreSQL', must: 110 },
    { kind: 'memory', of: 'Offpeak on SQLite', must: 110 },
  ],
});
