import { parseEnv } from 'node:util';
import { SettingsError } from '../terminal/exit.js';

/** What a new `.env` offers: each setting's purpose, and an example. */
const SETTINGS = {
  OFFPEAK_DATABASE_URL: [
    'The database. The default is sqlite:offpeak.db. Percent-encode any of @ : / ? # % in a password.',
    'mysql://user:password@localhost/database',
  ],
  OFFPEAK_TABLE_PREFIX: ['Goes before every table name, for a database that an application also uses.', 'offpeak_'],
  OFFPEAK_SMTP_URL: [
    'The mail server. Until this and the sender are set, mail waits.',
    'smtps://user:password@mail.example.edu',
  ],
  OFFPEAK_MAIL_FROM: ['The sender.', 'Registry <registry@example.edu>'],
  OFFPEAK_TIME_ZONE: [
    'The zone of the profiles. It is stored: later, change it with "offpeak time-zone".',
    'Asia/Riyadh',
  ],
  OFFPEAK_DIGEST_TO: ['Who gets a daily email on how the queue is doing.', 'admin@example.edu'],
  OFFPEAK_ADMIN_PASSWORD: ['The password of the console.', ''],
  OFFPEAK_API_TOKEN: ['The token that programs send to the HTTP API.', ''],
  OFFPEAK_CONFIG: ['The config, if it is not offpeak.config.* in this folder.', 'src/offpeak.ts'],
  OFFPEAK_LOG_FILE: ['Where to write a log, as lines of JSON.', 'offpeak.log'],
};

/** The text of a `.env` with these values. The other settings are there as comments. */
export function envFile(values: Record<string, string | undefined>): string {
  const blocks = Object.entries(SETTINGS).map(([name, [purpose, example = '']]) => {
    const value = values[name];
    return `# ${purpose}\n${value ? assignment(name, value) : `# ${assignment(name, example)}`}\n`;
  });
  return ["# Offpeak's settings. Keep this file private. Remove the # before a setting to use it.\n", ...blocks].join(
    '\n',
  );
}

// The format has no escapes, so take the first quotes with which the value reads back as it is.
function assignment(name: string, value: string): string {
  const lines = ["'", '"', '`'].map((quote) => `${name}=${quote}${value}${quote}`);
  const line = lines.find((candidate) => parseEnv(candidate)[name] === value);
  if (line) return line;
  throw new SettingsError(`${name} cannot be written to .env, because it holds every kind of quote.`);
}
