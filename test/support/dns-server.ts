import { createSocket } from 'node:dgram';
import { once } from 'node:events';

const HEADER_BYTES = 12;
const [SERVER_FAILURE, NO_SUCH_NAME] = [2, 3];

/** A name server on loopback that knows only TXT records. With `failing` set, it answers as one cut off from the rest. */
export async function startDnsServer() {
  const socket = createSocket('udp4');
  const server = { records: {} as Record<string, string[]>, failing: false, address: '', close: () => socket.close() };
  socket.on('message', (query, { port, address }) => {
    const labels = [];
    let at = HEADER_BYTES;
    for (; query[at]; at += query[at]! + 1) labels.push(query.toString('latin1', at + 1, at + 1 + query[at]!));
    const texts = server.failing ? [] : (server.records[labels.join('.').toLowerCase()] ?? []);
    const code = server.failing ? SERVER_FAILURE : texts.length > 0 ? 0 : NO_SUCH_NAME;
    const header = Buffer.from([query[0]!, query[1]!, 0x81, 0x80 | code, 0, 1, 0, texts.length, 0, 0, 0, 0]);
    socket.send(Buffer.concat([header, query.subarray(HEADER_BYTES, at + 5), ...texts.map(answer)]), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  server.address = `127.0.0.1:${socket.address().port}`;
  return server;
}

function answer(text: string): Buffer {
  const data = Buffer.concat(
    text.match(/.{1,255}/g)!.map((piece) => Buffer.from([piece.length, ...Buffer.from(piece)])),
  );
  return Buffer.from([0xc0, HEADER_BYTES, 0, 16, 0, 1, 0, 0, 0, 0, data.length >> 8, data.length & 0xff, ...data]);
}
