import type { FastifyInstance } from 'fastify';

const QUIET_AFTER_MS = 50;

/** Whether callers are being served just now, so that bulk work can leave room for them. */
export class Traffic {
  private lastRequestAt = -Infinity;

  get isPresent(): boolean {
    return performance.now() - this.lastRequestAt < QUIET_AFTER_MS;
  }

  watch(server: FastifyInstance): void {
    server.addHook('onRequest', (_request, _reply, next) => {
      this.lastRequestAt = performance.now();
      next();
    });
  }
}
