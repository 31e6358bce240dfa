import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { EndpointQueues } from './endpoint-queues.js';

function setUp() {
  const queues = new EndpointQueues(2);
  const running = new Map<string, (isFast: boolean) => void>();
  const deferred: string[] = [];
  const add = (lane: string, ...names: string[]) => {
    for (const name of names) {
      queues.add(lane, {
        send: () => new Promise((resolve) => running.set(name, resolve)),
        defer: () => deferred.push(name),
      });
    }
  };
  const end = async (name: string, isFast: boolean) => {
    running.get(name)!(isFast);
    running.delete(name);
    await setImmediate();
  };
  return { add, end, deferred, running: () => [...running.keys()] };
}

it('runs only so many in each lane, and the next in order as one ends', async () => {
  const { add, end, running, deferred } = setUp();
  add('a', 'a1', 'a2', 'a3', 'a4');
  add('b', 'b1');
  expect(running()).toEqual(['a1', 'a2', 'b1']);

  await end('a2', true);
  expect([running(), deferred]).toEqual([['a1', 'b1', 'a3'], []]);
});

it('defers all that wait behind a slow or failed attempt, in that lane alone', async () => {
  const { add, end, running, deferred } = setUp();
  add('a', 'a1', 'a2', 'a3', 'a4');
  add('b', 'b1', 'b2', 'b3');
  await end('a1', false);
  expect([running(), deferred]).toEqual([
    ['a2', 'b1', 'b2'],
    ['a3', 'a4'],
  ]);

  add('a', 'a5', 'a6');
  expect(running()).toEqual(['a2', 'b1', 'b2', 'a5']);
});
