import { fileURLToPath } from 'node:url';
import { freePort, ServerProcess } from '#testing/local-servers';
import { requestRate } from '../rig/wrk.js';

const ORDER = JSON.stringify({ payment_intent_id: 'pi_1', type: 'signed_url', ttl_seconds: 3600 });

export const BARE_ROUTE = 'a bare Nest and Fastify route with a validated body';

export interface BareRoute extends AsyncDisposable {
  /** Requests a second. */
  rate(): Promise<number>;
}

/** It is warm by the time this resolves. */
export async function startBareRoute(seconds: number, folder: string): Promise<BareRoute> {
  const port = await freePort();
  const server = new ServerProcess({
    name: 'The bare route',
    command: process.execPath,
    args: [fileURLToPath(new URL('./bare-route.server.js', import.meta.url)), String(port)],
    ready: /listening/,
  });
  await server.start();
  const url = `http://127.0.0.1:${port}/orders`;
  const rate = (): Promise<number> =>
    requestRate({ url, token: 'none', body: ORDER, expected: ORDER }, seconds, folder);
  await rate();
  return { rate, [Symbol.asyncDispose]: () => server.stop() };
}
