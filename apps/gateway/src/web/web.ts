import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { BUILT_WEB, sendBuyerPage, sendWebApp } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { type Directories, shopOf } from './shops.js';

/** The dashboard, the buyer's pages, and the files that they load. */
export async function serveWeb(
  server: FastifyInstance,
  site: Site,
  directories: Directories,
): Promise<void> {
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
  // The secret of a checkout or a mailed link is in the fragment, so only the script can name the seller.
  for (const path of ['/checkout/:id', '/purchases', '/purchases/find']) {
    server.get(path, (_, reply) => sendBuyerPage(reply));
  }
  for (const path of ['/pay/:id', '/purchases/find/:id']) {
    server.get<{ Params: { id: string } }>(path, async ({ params }, reply) => {
      // The page waits out an outage of storage, so it is sent even then.
      const shop = await shopOf(directories, params.id).catch(() => undefined);
      return sendBuyerPage(reply, { fallback: () => ({ shop }) });
    });
  }
}
