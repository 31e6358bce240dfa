import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { BUILT_WEB, sendBuyerPage, sendWebApp } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';

/** The dashboard, the buyer's pages, and the files that they load. */
export async function serveWeb(server: FastifyInstance, site: Site): Promise<void> {
  await server.register(fastifyStatic, {
    root: fileURLToPath(new URL('assets', BUILT_WEB)),
    prefix: '/assets/',
    decorateReply: false,
    preCompressed: true,
    // Each file's name has the hash of its content.
    immutable: true,
    maxAge: '365d',
  });
  server.get('/', (_, reply) => reply.redirect(new URL(`${site.url}/dashboard`).pathname));
  for (const path of ['/dashboard', '/dashboard/*']) {
    server.get(path, (_, reply) => sendWebApp(reply, { name: 'dashboard' }));
  }
  for (const path of ['/pay/:id', '/checkout/:id']) {
    server.get(path, (_, reply) => sendBuyerPage(reply));
  }
}
