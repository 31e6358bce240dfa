import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { type AddressInfo, createServer, type ListenOptions, type Server } from 'node:net';
import { OperatorError } from '#libs/kernel';

/**
 * Node accepts one connection per listening socket in each turn of the event loop. Under overload turns
 * are long, so with one socket a flood is never shed and other callers time out in the accept queue.
 */
const LISTENING_SOCKETS = 64;
/** Elsewhere, the system does not spread connections over the sockets of a port. */
const CAN_SHARE_PORT = process.platform === 'linux';

export interface Listening {
  port: number;
  /** Closes all sockets but the server's own, and resolves once their connections have ended. */
  close(): Promise<void>;
}

interface Address {
  host: string;
  port: number;
  /** The name of the setting that gives the port. */
  setting?: string;
}

/** Opens the port for the server. `listenMain` has to make the server, or a feeder of it, listen. */
export async function openPort(
  server: HttpServer,
  address: Address,
  listenMain: (options: ListenOptions) => Promise<unknown>,
): Promise<Listening> {
  const { host, port } = address;
  const extraSockets: Server[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(extraSockets.map((socket) => socket[Symbol.asyncDispose]()));
  };
  try {
    // With `reusePort`, a second gateway would otherwise share this one's port without an error.
    if (CAN_SHARE_PORT && port !== 0) await assertFree({ host, port });
    await listenMain({ host, port, reusePort: CAN_SHARE_PORT });
    const bound = server.address() as AddressInfo;
    const boundPort = port || bound.port;
    while (CAN_SHARE_PORT && extraSockets.length < LISTENING_SOCKETS - 1) {
      const socket = feederOf(server);
      socket.listen({ host: bound.address, port: boundPort, reusePort: true });
      await once(socket, 'listening');
      extraSockets.push(socket);
    }
    return { port: boundPort, close };
  } catch (error) {
    await close();
    throw asOperatorError(error, address);
  }
}

/** A socket that passes its connections to the server. */
export function feederOf(server: HttpServer): Server {
  // An HTTP server gives its own connections these options.
  return createServer({ allowHalfOpen: true, noDelay: true }, (connection) =>
    server.emit('connection', connection),
  );
}

export async function assertFree(address: ListenOptions): Promise<void> {
  const probe = createServer((connection) => connection.destroy()).listen(address);
  await once(probe, 'listening');
  await probe[Symbol.asyncDispose]();
}

export function asOperatorError(error: unknown, address: Address): unknown {
  const { host, port, setting = 'ITPAY_PORT' } = address;
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') return error;
  const cause = code === 'EADDRINUSE' ? 'it is in use' : (code ?? 'unknown cause');
  return new OperatorError(
    `Cannot listen on ${host} port ${port}: ${cause}. Set ITPAY_HOST or ${setting}.`,
  );
}
