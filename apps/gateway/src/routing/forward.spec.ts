import { once } from 'node:events';
import { createServer, type RequestListener, request } from 'node:http';
import { text } from 'node:stream/consumers';
import fastify from 'fastify';
import { expect, it, onTestFinished } from 'vitest';
import { forward } from './forward.js';
import { Replicas } from './replicas.js';

async function startReplica(listener?: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${(server.address() as any).port}` };
}

/** Resolves with a function that begins a request to a gateway in front of those replicas. */
async function startGateway(...urls: string[]) {
  const replicas = new Replicas('delivery', urls);
  const gateway = fastify({ forceCloseConnections: true });
  gateway.addContentTypeParser('*', async () => undefined);
  gateway.all('/*', (_, reply) =>
    forward(reply, { replicas, signedPrincipal: 'signed', isSlow: false }),
  );
  const url = await gateway.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => gateway.close().then(() => replicas[Symbol.dispose]()));
  return (options = {}) => request(url, { agent: false, ...options }).on('error', () => undefined);
}

it('passes on the URL byte for byte, and the signed principal in place of credentials', async () => {
  const { url } = await startReplica(({ url: path, headers }, response) =>
    response.end(JSON.stringify({ path, headers })),
  );
  const path = '/a"b{/..c?d="e"';
  const headers = { authorization: 'Bearer key', cookie: 'a=b', 'itpay-principal': 'forged' };
  const [response] = await once((await startGateway(url))({ path, headers }).end(), 'response');

  expect(JSON.parse(await text(response))).toEqual({
    path,
    headers: { 'itpay-principal': 'signed', host: new URL(url).host, connection: 'keep-alive' },
  });
});

it('hangs up on the service when the caller does, before there is a reply', async () => {
  const { server, url } = await startReplica();
  const call = (await startGateway(url))().end();
  const [, response] = await once(server, 'request');
  call.destroy();

  await expect.poll(() => response.closed).toBe(true);
});

it('lets the service refuse an upload of which no byte has been sent', async () => {
  const { url } = await startReplica((_, response) => response.writeHead(413).end());
  const call = (await startGateway(url))({ method: 'POST', headers: { 'content-length': 1e9 } });
  call.flushHeaders();
  const [response] = await once(call, 'response');

  expect(response.statusCode).toBe(413);
});

it('gives the whole body to the next replica if the first takes no connection', async () => {
  const [down, up] = [await startReplica(), await startReplica((sent, back) => sent.pipe(back))];
  await once(down.server.close(), 'close');
  const call = (await startGateway(down.url, up.url))({ method: 'POST' }).end('the body');
  const [response] = await once(call, 'response');

  expect(await text(response)).toBe('the body');
});

it('does not repeat a write that a replica may have received', async () => {
  let received = 0;
  const drop: RequestListener = ({ socket }) => {
    received += 1;
    socket.destroy();
  };
  const urls = [(await startReplica(drop)).url, (await startReplica(drop)).url];
  const [response] = await once(
    (await startGateway(...urls))({ method: 'POST' }).end(),
    'response',
  );

  expect(await text(response)).toContain('The delivery service is unavailable');
  expect(received).toBe(1);
});
