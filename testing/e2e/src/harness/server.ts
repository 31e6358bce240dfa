import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { SecureContextOptions } from 'node:tls';

const open = new Set<Server>();

/** A loopback server that lives until the gateway of its test file is removed. Resolves with its URL. */
export async function serve(listener: RequestListener, certificate?: SecureContextOptions) {
  const options = { keepAliveTimeout: 120_000, ...certificate };
  const server = certificate
    ? createSecureServer(options, listener)
    : createServer(options, listener);
  open.add(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `${certificate ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function closeServers() {
  for (const server of open) {
    open.delete(server);
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
  }
}
