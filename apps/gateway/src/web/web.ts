import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { BUILT_WEB, sendBuyerPage, sendWebApp } from '#libs/runtime/http';
import type { Site } from '#libs/runtime/settings';
import { type Directories, findSold, sendPaymentLinkPage, sendSellerPage } from './service-page.js';
import { sendShopPage } from './shop-page.js';

interface ById {
  Params: { id: string };
}

/** The dashboard, the operator's console, the buyer's pages, and the files that they load. */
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
  for (const name of ['dashboard', 'operator'] as const) {
    for (const path of [`/${name}`, `/${name}/*`]) {
      server.get(path, (_, reply) => sendWebApp(reply, { name }));
    }
  }
  // The secret of a checkout or a mailed link is in the fragment, so only the script can name the seller.
  for (const path of ['/checkout/:id', '/license', '/purchases', '/purchases/find']) {
    server.get(path, (_, reply) => sendBuyerPage(reply));
  }
  server.get<ById>('/purchases/find/:id', async ({ params }, reply) =>
    sendSellerPage(reply, await findSold(directories, params.id)),
  );
  server.get<ById>('/pay/:id', async ({ params }, reply) =>
    sendPaymentLinkPage(reply, site, await findSold(directories, params.id)),
  );
  server.get<ById>('/shop/:id', (request, reply) =>
    sendShopPage(request, reply, site, directories.merchants),
  );
}
