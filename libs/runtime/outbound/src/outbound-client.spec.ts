import { createHash, randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { recycling } from '#libs/kernel';
import { READ_AHEAD_BYTES } from './response-handler.js';
import { OutboundError } from './index.js';
import { hang, loopbackClient, ok, serve, stallInBody } from './loopback.fixtures.js';

describe('checking a URL', () => {
  it.each([
    ['not a URL', 'invalid_url'],
    ['ftp://127.0.0.1/', 'invalid_url'],
    ['data:,hello', 'invalid_url'],
    ['http://127.0.0.2/', 'address_refused'],
    ['http://0x7f.2/', 'address_refused'],
    ['http://2130706434/', 'address_refused'],
    ['http://[::ffff:127.0.0.2]/', 'address_refused'],
    ['http://[::1]/', 'address_refused'],
    ['http://127.0.0.1@127.0.0.2/', 'address_refused'],
    ['https://shop.invalid/', 'address_refused'],
  ])('refuses %s as %s', (url, code) => {
    expect(() => loopbackClient().client.check(url)).toThrow(expect.objectContaining({ code }));
  });

  it.each(['http://127.0.0.1/a?b', 'https://user:pw@LOCALHOST/'])('passes %s', (url) => {
    expect(() => loopbackClient().client.check(url)).not.toThrow();
  });
});

describe('a request', () => {
  it('carries method, path, headers and body there, and the response back', async () => {
    const server = await serve((response) =>
      response.writeHead(503, { 'Retry-After': '7', 'X-Twice': ['a', 'b'] }).end('busy'),
    );
    const response = await loopbackClient().call(`${server.url}//hook?a=1#fragment`, {
      method: 'POST',
      headers: { 'X-Signature': 's' },
      body: '报告',
    });
    expect(server.requests).toMatchObject([
      { method: 'POST', url: '//hook?a=1', headers: { 'x-signature': 's' }, body: '报告' },
    ]);
    expect(response.status).toBe(503);
    const names = ['RETRY-AFTER', 'x-twice', 'absent', 'constructor'];
    expect(names.map((name) => response.header(name))).toEqual(['7', 'a, b', undefined, undefined]);
    expect(await response.readText(100)).toBe('busy');
  });

  it('reaches localhost', async () => {
    const server = await serve(ok);
    expect(await loopbackClient().read(`http://localhost:${server.port}`)).toBe('ok');
  });

  it('does not connect to a refused address', async () => {
    const server = await serve(ok, '127.0.0.2');
    const call = loopbackClient().call(server.url);
    await expect(call).rejects.toMatchObject({ code: 'address_refused' });
    expect(server.connections.total).toBe(0);
  });

  it("sends the URL's credentials as Basic authorisation", async () => {
    const server = await serve(ok);
    await loopbackClient().read(server.url.replace('//', '//me:p%40ss%@'));
    expect(server.requests[0]?.headers.authorization).toBe(`Basic ${btoa('me:p@ss%')}`);
  });

  it('ignores proxy variables', async () => {
    const [server, proxy] = [await serve(ok), await serve(ok)];
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ['http_proxy', 'HTTP_PROXY']) vi.stubEnv(name, proxy.url);
    for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
    await loopbackClient().read(server.url);
    expect([server.connections.total, proxy.connections.total]).toEqual([1, 0]);
  });
});

describe('a body', () => {
  it('is not decompressed', async () => {
    const archive = gzipSync('goods');
    const server = await serve((response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(archive),
    );
    expect(await buffer((await loopbackClient().call(server.url)).body)).toEqual(archive);
  });

  it.each([
    [0, ''],
    [4, 'a报'],
    [6, 'a报'],
    [7, 'a报告'],
  ])('is read as text up to %i bytes, in whole characters', async (maxBytes, expected) => {
    const server = await serve((response) => response.write('a报告'));
    const response = await loopbackClient().call(server.url);
    expect(await response.readText(maxBytes)).toBe(expected);
    await expect.poll(() => server.connections.open).toBe(0);
  });

  it.each([
    ['one piece', Infinity],
    ['large chunks', 700_001],
    ['small chunks', 301],
  ])('arrives whole in %s, for readers side by side that recycle it', async (_, pieceBytes) => {
    const { call } = loopbackClient();
    const readOwn = async (pausesEvery: number) => {
      const goods = randomBytes(Math.min(12 * 1024 * 1024, pieceBytes * 5000));
      const server = await serve((response) => {
        if (pieceBytes === Infinity) response.setHeader('content-length', goods.length);
        for (let at = 0; at < goods.length; at += pieceBytes)
          response.write(goods.subarray(at, at + pieceBytes));
        response.end();
      });
      const hash = createHash('sha256');
      let chunks = 0;
      for await (const chunk of recycling((await call(server.url)).body)) {
        if (++chunks % pausesEvery === 0) await setImmediate();
        hash.update(chunk);
      }
      expect(hash.digest('hex')).toBe(createHash('sha256').update(goods).digest('hex'));
    };
    await Promise.all([1, 3, Infinity].map(readOwn));
  });

  it('is whole although the host hung up while the reader was behind', async () => {
    // Exactly what is read ahead, so that the last byte is the one to cause back-pressure.
    const goods = Buffer.alloc(READ_AHEAD_BYTES, 1);
    const server = await serve((response, { socket }) => response.end(goods, () => socket.end()));
    const response = await loopbackClient().call(server.url);
    await expect.poll(() => server.connections.open).toBe(0);
    expect((await buffer(response.body)).equals(goods)).toBe(true);
  });

  it.each([
    [204, {}],
    [204, { 'content-length': '100' }],
    [204, { 'transfer-encoding': 'chunked' }],
    [200, { 'content-length': '0' }],
  ])('is empty after %i with %j, and holds no connection', async (status, headers) => {
    const server = await serve((response) =>
      response.writeHead(status, { ...headers, connection: 'close' }).flushHeaders(),
    );
    const { call } = loopbackClient();
    expect(await (await call(server.url)).readText(100)).toBe('');
    expect(await buffer((await call(server.url)).body)).toHaveLength(0);
    await expect.poll(() => server.connections.open).toBe(0);
  });

  it('frees its connection when it is discarded', async () => {
    const server = await serve(stallInBody);
    const response = await loopbackClient().call(server.url);
    response.discard();
    response.discard();
    await expect.poll(() => server.connections.open).toBe(0);
    await expect(buffer(response.body)).rejects.toMatchObject({ code: 'interrupted' });
  });

  it('frees its connection when the reader leaves early', async () => {
    const server = await serve(stallInBody);
    for await (const chunk of (await loopbackClient().call(server.url)).body) {
      expect(Buffer.from(chunk).toString()).toBe('start');
      break;
    }
    await expect.poll(() => server.connections.open).toBe(0);
  });

  it.each([
    {},
    { connection: 'close' },
    { 'content-length': '100' },
    { 'content-length': '100', connection: 'close' },
  ])('is interrupted when it breaks off after the headers %j', async (headers) => {
    const server = await serve((response) => response.writeHead(200, headers).write('start'));
    const response = await loopbackClient().call(server.url);
    await server.stop();
    await expect(buffer(response.body)).rejects.toMatchObject({ code: 'interrupted' });
  });
});

describe('an unreachable host', () => {
  async function expectUnreachable(origin: string, cause: string) {
    const url = `${origin.replace('//', '//me:hush@')}/hush?key=hush`;
    const error = await loopbackClient()
      .call(url)
      .catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(OutboundError);
    expect(error).toMatchObject({
      code: 'unreachable',
      message: `Could not reach 127.0.0.1: ${cause}.`,
    });
    expect(inspect(error)).not.toContain('hush');
  }

  it('has stopped listening', async () => {
    const server = await serve(ok);
    await server.stop();
    await expectUnreachable(server.url, 'it refused the connection');
  });

  it('resets the connection', async () => {
    const server = await serve((_, request) => request.socket.resetAndDestroy());
    await expectUnreachable(server.url, 'it closed the connection without answering');
  });

  it('speaks no TLS', async () => {
    const server = await serve(ok);
    await expectUnreachable(server.url.replace('http', 'https'), 'the TLS handshake failed');
  });

  it('speaks no HTTP', async () => {
    const server = await serve((_, request) => request.socket.end('220 mail ready\r\n'));
    await expectUnreachable(server.url, 'its answer is not valid HTTP');
  });
});

describe('connections', () => {
  it('are reused, whether the body was read or discarded', async () => {
    const server = await serve(ok);
    const { call, read } = loopbackClient();
    for (let round = 0; round < 10; round++) {
      await read(server.url);
      (await call(server.url)).discard();
    }
    // A connection is free only a turn of the event loop after its response, so two may alternate.
    expect(server.connections.total).toBeLessThanOrEqual(2);
  });

  it('serve a healthy origin while calls to another hang, until closing cuts those', async () => {
    const [hanging, healthy] = [await serve(hang), await serve(ok)];
    const { client, read } = loopbackClient();
    const stuck = Array.from({ length: 100 }, () => read(hanging.url).catch((error) => error.code));
    await expect.poll(() => hanging.requests.length).toBe(100);
    expect(await read(healthy.url)).toBe('ok');

    await client.close();
    expect(new Set(await Promise.all(stuck))).toEqual(new Set(['interrupted']));
    await expect.poll(() => hanging.connections.open + healthy.connections.open).toBe(0);
    await expect(read(healthy.url)).rejects.toMatchObject({ code: 'interrupted' });
  });
});
