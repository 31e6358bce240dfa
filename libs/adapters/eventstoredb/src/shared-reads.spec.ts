import { expect, it } from 'vitest';
import { SharedReads } from './shared-reads.js';

function setUp() {
  const reads = new SharedReads<string>();
  const calls: PromiseWithResolvers<string>[] = [];
  const read = (key = 'a') =>
    reads.run(key, () => calls[calls.push(Promise.withResolvers()) - 1]!.promise);
  return { calls, read };
}

it('gives late callers one call, begun after they asked', async () => {
  const { calls, read } = setUp();
  const results = [read(), read(), read(), read('b')];
  calls[0]!.resolve('old');
  calls[1]!.resolve('other');
  await expect.poll(() => calls).toHaveLength(3);
  calls[2]!.resolve('new');
  expect(await Promise.all(results)).toEqual(['old', 'new', 'new', 'other']);
  void read();
  expect(calls).toHaveLength(4);
});

it('fails the waiting callers with the call before theirs, and then starts afresh', async () => {
  const { calls, read } = setUp();
  const results = Promise.allSettled([read(), read()]);
  calls[0]!.reject(new Error('down'));
  expect((await results).map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  const later = read();
  calls[1]!.resolve('back');
  expect(await later).toBe('back');
});
