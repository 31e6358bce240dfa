import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { CidrList, OutboundClient, type OutboundRequest } from './index.js';

type Handler = (response: ServerResponse, request: IncomingMessage) => unknown;

/** A server that lasts for the current test and records what reaches it. */
export async function serve(handle: Handler, address = '127.0.0.1') {
  const requests: (Pick<IncomingMessage, 'method' | 'url' | 'headers'> & { body: string })[] = [];
  const connections = { total: 0, open: 0 };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await text(request) });
    handle(response, request);
  });
  server.on('connection', (socket) => {
    connections.total++;
    connections.open++;
    socket.on('close', () => connections.open--);
  });
  await once(server.listen(0, address), 'listening');
  const stop = () => new Promise<unknown>((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(async () => void (await stop()));
  const { port } = server.address() as AddressInfo;
  return { url: `http://${address}:${port}`, port, requests, connections, stop };
}

/** A client for the current test that can reach 127.0.0.1 and nothing else. */
export function loopbackClient() {
  const client = new OutboundClient({
    allowPublic: false,
    allowed: CidrList.parse('127.0.0.1/32'),
  });
  onTestFinished(() => client.close());
  const call = (url: string, options: Partial<OutboundRequest> = {}) =>
    client.request({
      url,
      method: 'GET',
      maxRedirects: 5,
      idleTimeoutMs: 120_000,
      totalTimeoutMs: 120_000,
      ...options,
    });
  const read = async (url: string, options?: Partial<OutboundRequest>) =>
    (await call(url, options)).readText(Infinity);
  return { client, call, read };
}

export const ok: Handler = (response) => response.end('ok');
export const hang: Handler = () => undefined;
export const stallInBody: Handler = (response) => response.write('start');

export function redirect(location: string, status = 302): Handler {
  return (response) => response.writeHead(status, { location }).end();
}
