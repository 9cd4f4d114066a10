// nodemailer passes every mail through a chain of streams, which for a short one costs more than all else about sending
// it. This writes the same parts with nodemailer's own headers and encoders, in one piece.
import { Readable } from 'node:stream';
import type { MailMessage } from 'nodemailer';
import * as base64 from 'nodemailer/lib/base64';
import * as quotedPrintable from 'nodemailer/lib/qp';

type MimeNode = MailMessage['message'];

/** A socket takes this much at once. Of a longer mail it matters how much has gone when a connection is lost. */
const MAX_LENGTH = 16 * 1024;
const LINE_LENGTH = 76;

/** A plugin for a transport that does nothing more to the stream, such as signing it. */
export function writeShortMailAtOnce({ message }: { message: MimeNode }, done: () => void): void {
  if (lengthOf(message) <= MAX_LENGTH) {
    const inPieces = message.createReadStream.bind(message);
    // Named first, for the reason given at `exposeBody`.
    const atOnce: typeof inPieces = (options) => {
      try {
        const stream = new Readable({ read() {} });
        stream.push(write(message));
        stream.push(null);
        return stream;
      } catch {
        // Its own way reports the error through the stream, where the pool expects it.
        return inPieces(options);
      }
    };
    message.createReadStream = atOnce;
  }
  done();
}

/** Infinite if a part is anything but text in a string, as an attachment is. */
function lengthOf({ content = '', childNodes }: MimeNode): number {
  if (content && typeof content !== 'string') return Infinity;
  return childNodes.reduce((sum, child) => sum + lengthOf(child), content ? content.length : 0);
}

function write(node: MimeNode): string {
  const encoding = node.getTransferEncoding();
  const own = `${node.buildHeaders()}\r\n\r\n${encode((node.content as string | undefined) || '', encoding)}`;
  if (!node.multipart) return own;
  const parts = node.childNodes.map((child) => `--${node.boundary}\r\n${write(child)}\r\n`);
  return `${own}${parts.join('')}--${node.boundary}--\r\n`;
}

function encode(text: string, encoding: unknown): string {
  if (encoding === 'base64') return base64.wrap(base64.encode(text), LINE_LENGTH);
  return encoding === 'quoted-printable' ? quotedPrintable.wrap(quotedPrintable.encode(text), LINE_LENGTH) : text;
}
