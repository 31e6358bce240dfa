import { getEventListeners, once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { hang, loopbackClient, ok, serve, stallInBody } from './loopback.fixtures.js';
import { CallTimeouts } from './call-timeouts.js';

const limits = { idleTimeoutMs: 1000, totalTimeoutMs: 5000 };
const idle = { code: 'timeout', message: 'Timed out: 127.0.0.1 sent nothing for 1 s.' };
const overdue = {
  code: 'timeout',
  message: 'Timed out: 127.0.0.1 did not finish answering within 5 s.',
};

/** A call whose response has begun, with the means to send more of it and to read that. */
async function openStream() {
  const started = Promise.withResolvers<ServerResponse>();
  const server = await serve((response) => {
    response.flushHeaders();
    started.resolve(response);
  });
  const { body } = await loopbackClient().call(server.url, limits);
  return { sender: await started.promise, chunks: body[Symbol.asyncIterator]() };
}

describe('timeouts', () => {
  // The sockets are real; only the timers are moved on by the test.
  beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
  afterEach(() => void vi.useRealTimers());

  it('end a connection attempt that stalls, and close its socket', async () => {
    const silent = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void silent.close());
    await once(silent, 'listening');
    const { port } = silent.address() as AddressInfo;
    const call = loopbackClient().call(`https://127.0.0.1:${port}`, limits);
    const [socket] = (await once(silent, 'connection')) as [Socket];
    const closed = new Promise((resolve) =>
      socket.resume().on('error', resolve).on('close', resolve),
    );
    vi.advanceTimersByTime(1000);
    await expect(call).rejects.toMatchObject(idle);
    await closed;
  });

  it('hold the limit on connecting against a stalled handshake, and not against a slow answer', async () => {
    const silent = createServer((socket) => {
      socket.resume().on('error', () => undefined);
      vi.advanceTimersByTime(500);
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void silent.close());
    await once(silent, 'listening');
    const { call, read } = loopbackClient();
    const quick = { ...limits, connectTimeoutMs: 500 };
    await expect(
      call(`https://127.0.0.1:${(silent.address() as AddressInfo).port}`, quick),
    ).rejects.toThrow('took no connection within 0.5 s');
    const slow = await serve((response) => {
      vi.advanceTimersByTime(900);
      response.end('ok');
    });
    expect(await read(slow.url, quick)).toBe('ok');
  });

  it('end a wait for the headers', async () => {
    const server = await serve(() => vi.advanceTimersByTime(1000));
    await expect(loopbackClient().call(server.url, limits)).rejects.toMatchObject(idle);
  });

  it('end a gap in the body', async () => {
    const { chunks } = await openStream();
    const next = chunks.next();
    vi.advanceTimersByTime(1000);
    await expect(next).rejects.toMatchObject(idle);
  });

  it('do not blame the host for a slow reader', async () => {
    const { sender, chunks } = await openStream();
    for (const piece of ['one', 'two']) {
      vi.advanceTimersByTime(2000);
      sender.write(piece);
      expect(String((await chunks.next()).value)).toBe(piece);
    }
  });

  it('end a body that drips for longer than the total', async () => {
    const { sender, chunks } = await openStream();
    const drip = () => {
      const next = chunks.next();
      vi.advanceTimersByTime(900);
      sender.write('.');
      return next;
    };
    for (let drop = 0; drop < 5; drop++) expect((await drip()).done).toBe(false);
    await expect(drip()).rejects.toMatchObject(overdue);
  });

  it('free the connection of a response that nobody reads', async () => {
    const { sender, chunks } = await openStream();
    vi.advanceTimersByTime(5000);
    await once(sender, 'close');
    await expect(chunks.next()).rejects.toMatchObject(overdue);
  });

  it('may be longer than a timer can hold, and leave no timer behind', async () => {
    const endless = { idleTimeoutMs: 2 ** 40, totalTimeoutMs: 2 ** 40 };
    const timeouts = new CallTimeouts('127.0.0.1', endless);
    const waiting = timeouts.waitFor(Promise.resolve());
    vi.advanceTimersByTime(1000);
    await waiting;
    timeouts.release();
    expect(() => timeouts.throwIfStopped()).not.toThrow();
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe("the caller's signal", () => {
  it('prevents a call when it is already aborted', async () => {
    const server = await serve(ok);
    const call = loopbackClient().call(server.url, { signal: AbortSignal.abort('revoked') });
    await expect(call).rejects.toBe('revoked');
    expect(server.connections.total).toBe(0);
  });

  it('ends the wait for headers with its reason', async () => {
    const controller = new AbortController();
    const reason = new Error('lease lost');
    const server = await serve(() => controller.abort(reason));
    const call = loopbackClient().call(server.url, { signal: controller.signal });
    await expect(call).rejects.toBe(reason);
  });

  it('ends the body with its reason', async () => {
    const controller = new AbortController();
    const server = await serve(stallInBody);
    const response = await loopbackClient().call(server.url, { signal: controller.signal });
    const reading = buffer(response.body);
    controller.abort('revoked');
    await expect(reading).rejects.toBe('revoked');
    await expect.poll(() => server.connections.open).toBe(0);
  });

  it('keeps no listener, however the call ends', async () => {
    const { signal } = new AbortController();
    const [healthy, hanging] = [await serve(ok), await serve(hang)];
    const resetting = await serve((_, request) => request.socket.destroy());
    const { call } = loopbackClient();
    await buffer((await call(healthy.url, { signal })).body);
    await (await call(healthy.url, { signal })).readText(1);
    (await call(healthy.url, { signal })).discard();
    await expect(call(hanging.url, { signal, idleTimeoutMs: 1 })).rejects.toThrow('Timed out');
    await expect(call(resetting.url, { signal })).rejects.toThrow('Could not reach');
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});
