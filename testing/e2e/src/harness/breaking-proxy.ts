import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** A TCP proxy to the gateway that breaks every connection once that many bytes have come through it. */
export async function startBreakingProxy(gateway: { url: string }, breakAfterBytes: number) {
  const open = new Set<Socket>();
  let received = 0;
  const proxy = { url: '', isDown: false, ranges: [] as string[], mend };
  function mend() {
    proxy.isDown = false;
    received = -Infinity;
  }
  const server = createServer((buyer) => {
    if (proxy.isDown) return void buyer.destroy();
    const upstream = connect(Number(new URL(gateway.url).port), '127.0.0.1');
    for (const [socket, other] of [
      [buyer, upstream],
      [upstream, buyer],
    ] as const) {
      open.add(socket);
      socket
        .on('error', () => undefined)
        .once('close', () => other.destroy())
        .pipe(other);
    }
    buyer.on('data', (request) =>
      proxy.ranges.push(...(/(?<=^range: ).*/im.exec(String(request)) ?? [])),
    );
    upstream.on('data', (chunk) => {
      received += chunk.length;
      proxy.isDown = received >= breakAfterBytes;
      if (proxy.isDown) for (const socket of open) socket.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of open) socket.destroy();
  });
  proxy.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return proxy;
}
