import type { FastifyInstance } from 'fastify';
import { pathOf, REQUEST_ID_HEADER } from './errors/send-error.js';

const ANY_ORIGIN = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': `Retry-After, ${REQUEST_ID_HEADER}`,
};

const PREFLIGHT = {
  ...ANY_ORIGIN,
  'Access-Control-Allow-Headers': '*',
  'Access-Control-Max-Age': '7200',
};

/** CORS for the routes that ask for it. A hook, so that a page can read their errors too. */
export function allowCrossOrigin(server: FastifyInstance): void {
  const paths = new Set<string>();
  server.addHook('onRoute', ({ url, config }) => {
    if (config?.crossOrigin) paths.add(url);
  });
  server.addHook('onRequest', (request, reply, next) => {
    if (request.method === 'OPTIONS' && paths.has(pathOf(request))) {
      void reply.status(204).headers(PREFLIGHT).send();
      return;
    }
    if (request.routeOptions.config.crossOrigin) reply.headers(ANY_ORIGIN);
    next();
  });
}
