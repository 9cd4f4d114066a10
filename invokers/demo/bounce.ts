import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Writes to `file` what a mail server would send back if the first mail to `address` had found no such user. */
export async function writeBounce(file: string, address: string): Promise<void> {
  const sent = (await readdir('mail')).sort().find((name) => name.endsWith(`-${address}.eml`)) as string;
  const [headers] = (await readFile(join('mail', sent), 'utf8')).split('\r\n\r\n');
  const report = `From: mailer-daemon@example.edu
Subject: A made-up bounce
Content-Type: multipart/report; report-type=delivery-status; boundary=part

--part
Content-Type: message/delivery-status

Reporting-MTA: dns; mail.example.edu

Final-Recipient: rfc822; ${address}
Action: failed
Status: 5.1.1
Diagnostic-Code: smtp; 550 5.1.1 No such user

--part
Content-Type: text/rfc822-headers

${headers}

--part--
`;
  await writeFile(file, report.replace(/\r?\n/g, '\r\n'));
}
