import type { FastifyRequest } from 'fastify';

/** Every change does, unless its route says otherwise. So a new route is refused by default. */
export function needsActiveMerchant({ method, routeOptions }: FastifyRequest): boolean {
  return method !== 'GET' && method !== 'HEAD' && !routeOptions.config.whileSuspended;
}
