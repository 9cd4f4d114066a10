import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { SMTPServer } from 'smtp-server';

interface MailServer {
  url: string;
  /** The names of the files written so far. */
  files: string[];
  close(): Promise<void>;
}

/** A real SMTP server on this machine that writes each mail to a file in `folder`, and passes nothing on. */
export async function startMailServer(folder: string): Promise<MailServer> {
  const files: string[] = [];
  const server = new SMTPServer({
    logger: false,
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData: (mail, { envelope }, done) => {
      const to = (envelope.rcptTo[0]?.address ?? '').replace(/[^\w.@-]/g, '_').slice(0, 100);
      const file = `${String(files.length + 1).padStart(4, '0')}-${to}.eml`;
      files.push(file);
      pipeline(mail, createWriteStream(join(folder, file))).then(() => done(), done);
    },
  });
  // A client that hangs up is no reason to end the demo.
  server.on('error', () => undefined);
  server.listen(0, '127.0.0.1');
  await once(server.server, 'listening');
  const { port } = server.server.address() as AddressInfo;
  return { url: `smtp://127.0.0.1:${port}`, files, close: () => new Promise((done) => server.close(done)) };
}
