import type { FastifyRequest } from 'fastify';

/** Every change does, unless its route says otherwise. So a new route is refused by default. */
export function needsActiveMerchant({ method, headers, routeOptions }: FastifyRequest): boolean {
  const { whileSuspended } = routeOptions.config;
  if (whileSuspended === 'repeat') return headers['idempotency-key'] === undefined;
  return method !== 'GET' && method !== 'HEAD' && !whileSuspended;
}
