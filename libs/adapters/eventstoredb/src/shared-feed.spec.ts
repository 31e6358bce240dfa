import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
import { SharedFeed } from './shared-feed.js';

const at = (number: number) => String(number).padStart(5, '0');
const range = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, n) => at(from + n));

async function setUp() {
  const server = new PassThrough({ objectMode: true });
  const feed = new SharedFeed(
    async () => at(10),
    () => server,
  );
  await feed.begun;
  const send = (positions: string[]) => server.write(positions.map((position) => ({ position })));
  function reader(after: number, signal = new AbortController().signal) {
    const batches = feed.follow(at(after), 2, signal)[Symbol.asyncIterator]();
    return async () => (await batches.next()).value?.map(({ position }) => position);
  }
  return { feed, server, send, reader };
}

it('gives each reader the events after its own position, in bounded batches', async () => {
  const { send, reader } = await setUp();
  const [next, nextAhead, nextTooEarly] = [reader(10), reader(12), reader(9)];
  const waiting = nextAhead();
  send(range(11, 13));

  expect([await next(), await next(), await waiting]).toEqual([range(11, 12), [at(13)], [at(13)]]);
  expect(await nextTooEarly()).toBeUndefined();
});

it('lets go of a reader that has fallen behind, rather than skip events', async () => {
  const { feed, send, reader } = await setUp();
  const next = reader(10);
  send(range(11, 12));
  await next();
  send(range(13, 13 + 3000));

  await expect.poll(() => feed.hasSeen(at(13))).toBe(true);
  expect(await next()).toBeUndefined();
  expect(await reader(3013 - 2048)()).toEqual(range(3014 - 2048, 3015 - 2048));
});

it('wakes a reader that is aborted, and all of them when it fails', async () => {
  const { feed, server, reader } = await setUp();
  const stop = new AbortController();
  const [aborted, other] = [reader(10, stop.signal)(), reader(10)()];
  stop.abort();
  expect(await aborted).toBeUndefined();

  server.destroy(new Error('closed'));
  expect(await other).toBeUndefined();
  expect(feed.hasStopped).toBe(true);
});
