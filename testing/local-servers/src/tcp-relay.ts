import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface TcpRelay {
  port: number;
  /** The connections of now, and new ones until `mend`, stay open and never carry another byte. */
  stall(): void;
  /** New connections work again. Those that were stalled stay so. */
  mend(): void;
  /** How many stalled connections their clients have not closed. */
  stalled(): number;
  close(): void;
}

/** Stands before a loopback server, as a load balancer or a firewall that can lose its way does. */
export async function startTcpRelay(targetPort: number, port = 0): Promise<TcpRelay> {
  const working = new Map<Socket, Socket>();
  const stalled = new Set<Socket>();
  let isStalling = false;

  const server = createServer({ noDelay: true }, (client) => {
    client.on('error', () => undefined);
    client.once('close', () => {
      working.get(client)?.destroy();
      working.delete(client);
      stalled.delete(client);
    });
    if (isStalling) {
      stalled.add(client.resume());
      return;
    }
    const upstream = connect({ host: '127.0.0.1', port: targetPort, noDelay: true });
    upstream.on('error', () => client.destroy());
    working.set(client, upstream);
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    stall() {
      isStalling = true;
      for (const [client, upstream] of working) {
        upstream.unpipe().destroy();
        stalled.add(client.unpipe().resume());
      }
      working.clear();
    },
    mend: () => void (isStalling = false),
    stalled: () => stalled.size,
    close() {
      server.close();
      for (const client of [...working.keys(), ...stalled]) client.destroy();
    },
  };
}
