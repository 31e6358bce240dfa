import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';

const LATENCY_MS = 60;
const SLICE_BYTES = 64 * 1024;
const SLICE_MS = 10;
const DOWNLOAD = /^\/v1\/access\/\w+\?/;

/**
 * A phone's way to the gateway. Like a carrier's proxy it takes each reply in whole and passes it on
 * slowly, so the gateway has sent all of a file that the buyer may never get.
 */
export async function startSlowProxy(gateway: { url: string }) {
  const proxy = {
    /** No download gets past this byte of its file. */
    cutAt: Infinity,
    /** `dead` drops each connection, and `502` answers as a proxy does whose gateway is down. */
    outage: undefined as 'dead' | '502' | undefined,
    /** Runs before a download's GET is passed on. */
    beforeDownload: async () => {},
    /** Runs while a download hangs at `cutAt`. */
    beforeCut: async () => {},
    requests: [] as {
      method: string;
      url: string;
      headers: IncomingMessage['headers'];
      body: string;
    }[],
    /** The link as a buyer behind this proxy has it. */
    to: (link: string) => link.replace(/^https?:\/\/[^/]+/, origin),
  };

  async function pass(incoming: IncomingMessage, response: ServerResponse) {
    const { method = '', url = '', headers } = incoming;
    const sent = await buffer(incoming);
    proxy.requests.push({ method, url, headers, body: String(sent) });
    if (proxy.outage === 'dead') return void response.destroy();
    if (proxy.outage) return void response.writeHead(502).end('<h1>Bad Gateway</h1>');
    const isDownload = method === 'GET' && DOWNLOAD.test(url);
    if (isDownload) await proxy.beforeDownload();
    const onward = request(gateway.url + url, { method, headers, agent: false }).end(sent);
    const [reply] = (await once(onward, 'response')) as [IncomingMessage];
    const body = await buffer(reply);
    await sleep(LATENCY_MS);
    const start = Number(/\d+/.exec(reply.headers['content-range'] ?? '0')?.[0]);
    const passed = body.subarray(0, isDownload ? Math.max(0, proxy.cutAt - start) : undefined);
    response.writeHead(reply.statusCode!, reply.headers);
    for (let at = 0; at < passed.length; at += SLICE_BYTES) {
      response.write(passed.subarray(at, at + SLICE_BYTES));
      await sleep(SLICE_MS);
    }
    if (passed.length === body.length) return void response.end();
    await proxy.beforeCut();
    response.destroy();
  }

  const server = createServer((incoming, response) => {
    pass(incoming, response).catch(() => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  onTestFinished(() => server.close().closeAllConnections());
  return proxy;
}
