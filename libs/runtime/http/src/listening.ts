import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { type AddressInfo, createServer, type ListenOptions, type Server } from 'node:net';
import { OperatorError } from '#libs/kernel';

/**
 * Node accepts one connection from each listening socket in a turn of the event loop. With a single
 * socket and the long turns of overload, new callers would time out unseen, behind a flood's connections.
 */
const SOCKETS = 64;
/** Elsewhere, the system does not spread connections over the sockets of a port. */
const CAN_SHARE_PORT = process.platform === 'linux';

export interface Listening {
  port: number;
  /** Closes all sockets but the server's own, and resolves once their connections have ended. */
  close(): Promise<void>;
}

/** Opens the port for the server. `listenOwn` has to make the server itself listen. */
export async function openPort(
  server: HttpServer,
  { host, port }: { host: string; port: number },
  listenOwn: (options: ListenOptions) => Promise<unknown>,
): Promise<Listening> {
  const others: Server[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(others.map((other) => other[Symbol.asyncDispose]()));
  };
  try {
    // Or a second gateway would join this one on its port, and not be refused.
    if (CAN_SHARE_PORT && port !== 0) await assertFree({ host, port });
    await listenOwn({ host, port, reusePort: CAN_SHARE_PORT });
    const bound = server.address() as AddressInfo;
    while (CAN_SHARE_PORT && others.length < SOCKETS - 1) {
      // An HTTP server gives its own connections these options.
      const other = createServer({ allowHalfOpen: true, noDelay: true }, (connection) =>
        server.emit('connection', connection),
      );
      other.listen({ host: bound.address, port: bound.port, reusePort: true });
      await once(other, 'listening');
      others.push(other);
    }
    return { port: bound.port, close };
  } catch (error) {
    await close();
    throw explained(error, host, port);
  }
}

async function assertFree(address: ListenOptions): Promise<void> {
  const probe = createServer((connection) => connection.destroy()).listen(address);
  await once(probe, 'listening');
  await probe[Symbol.asyncDispose]();
}

function explained(error: unknown, host: string, port: number): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') return error;
  const cause = code === 'EADDRINUSE' ? 'it is in use' : (code ?? 'unknown cause');
  return new OperatorError(
    `Cannot listen on ${host} port ${port}: ${cause}. Set ITPAY_HOST or ITPAY_PORT.`,
  );
}
