import { once } from 'node:events';
import { connect } from 'node:net';

/** Sends the gateway bytes that no HTTP client would, and reads its JSON reply. */
export async function sendRaw(gateway: { url: string }, bytes: string | Buffer) {
  const { hostname, port } = new URL(gateway.url);
  const socket = connect(Number(port), hostname);
  await once(socket, 'connect');
  socket.write(bytes);
  let received = Buffer.alloc(0);
  for await (const chunk of socket) {
    received = Buffer.concat([received, chunk]);
    const headEnd = received.indexOf('\r\n\r\n');
    if (headEnd < 0) continue;
    const head = received.subarray(0, headEnd).toString();
    const body = received.subarray(headEnd + 4);
    if (body.length < Number(/^content-length: (\d+)/im.exec(head)?.[1])) continue;
    return { status: Number(head.split(' ')[1]), head, body: JSON.parse(body.toString()) };
  }
  throw new Error(`The connection closed after ${JSON.stringify(received.toString())}`);
}

export function requestHead(line: string, ...headers: string[]) {
  return [`${line} HTTP/1.1`, 'Host: localhost', ...headers, '', ''].join('\r\n');
}
