import { once } from 'node:events';
import { createServer } from 'node:http';
import { messageOf, OperatorError } from '#libs/kernel';
import type { Metrics } from './metrics.js';

/** Serves `/metrics` with no credential, on a port that the operator keeps private. */
export async function serveMetrics(
  { registry }: Metrics,
  host: string,
  port: number,
): Promise<AsyncDisposable> {
  const server = createServer((request, response) => {
    if (request.url !== '/metrics') return void response.writeHead(404).end();
    registry.metrics().then(
      (text) => response.writeHead(200, { 'content-type': registry.contentType }).end(text),
      () => response.writeHead(500).end(),
    );
  });
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    throw new OperatorError(`ITPAY_METRICS_PORT: cannot listen: ${messageOf(error)}`);
  });
  return {
    async [Symbol.asyncDispose]() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
