import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance } from 'fastify';
import { pause } from '#libs/kernel';
import type { Settings } from '#libs/runtime/settings';
import type { Listening } from './listening.js';

/** Whether the process has been told to stop. */
export class Draining {
  hasBegun = false;
}

/** Closes each connection after its next reply, so that the client reconnects to another replica. */
export function closeConnectionsWhile(draining: Draining, server: FastifyInstance): void {
  server.addHook('onRequest', (_, reply, next) => {
    if (draining.hasBegun) reply.raw.setHeader('Connection', 'close');
    next();
  });
}

/**
 * Goes on serving until load balancers have seen that it is not ready. It then takes no new connections,
 * lets running requests finish for a while, and cuts the rest.
 */
export async function drain(
  app: NestFastifyApplication,
  listening: Listening,
  { drainMs, shutdownMs }: Settings,
): Promise<void> {
  app.get(Draining).hasBegun = true;
  await pause(drainMs);
  const server = app.getHttpServer();
  const cutOff = setTimeout(() => server.closeAllConnections(), shutdownMs);
  // A keep-alive connection that falls idle after the close began would otherwise hold it up.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  try {
    await Promise.all([app.getHttpAdapter().getInstance().close(), listening.close()]);
  } finally {
    clearTimeout(cutOff);
    clearInterval(sweep);
  }
}
