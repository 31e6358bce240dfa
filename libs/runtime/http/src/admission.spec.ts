import { setImmediate } from 'node:timers/promises';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { Admission } from './admission.js';

function setUp(capacity: number) {
  const clock = { now: 0 };
  const admission = new Admission(capacity, () => clock.now);
  function ask(caller: string, { size = 1, cost = 1 } = {}) {
    const request = { outcomes: [] as string[], leave: () => {} };
    const proceed = (refusal) => request.outcomes.push(refusal?.code ?? 'started');
    request.leave = admission.enter({ caller, size, cost, proceed });
    return request;
  }
  const flood = (caller: string, count: number, weights?: object) =>
    Array.from({ length: count }, () => ask(caller, weights));
  return { admission, clock, ask, flood };
}

function tally(requests: { outcomes: string[] }[]) {
  const groups = Object.groupBy(requests, ({ outcomes }) => outcomes.join() || 'waiting');
  return Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, group!.length]));
}

it('gives one caller half of the capacity at most, and more as its requests end', () => {
  const { ask, flood } = setUp(40);
  const greedy = flood('greedy', 50);
  expect(tally(greedy)).toEqual({ started: 20, rate_limit_exceeded: 30 });
  expect(ask('other').outcomes).toEqual(['started']);

  for (const request of greedy) request.leave();
  expect(ask('greedy').outcomes).toEqual(['started']);
});

it('blames itself, not the caller, when many callers have filled it', () => {
  const { ask } = setUp(10);
  const crowd = Array.from({ length: 12 }, (_, at) => ask(`caller ${at}`));
  expect(tally(crowd)).toEqual({ started: 10, service_unavailable: 2 });
});

it("starts another caller's request ahead of a flood's backlog", async () => {
  const { ask, flood } = setUp(1000);
  const greedy = flood('greedy', 100, { cost: 4 });
  expect(tally(greedy)).toEqual({ started: 16, waiting: 84 });
  expect(ask('other').outcomes).toEqual(['started']);

  await setImmediate();
  expect(greedy.findIndex(({ outcomes }) => outcomes.length === 0)).toBe(32);
  await expect.poll(() => tally(greedy)).toEqual({ started: 100 });
});

it('sheds from a long queue what has waited two seconds, and never starts what has left', async () => {
  const { clock, flood } = setUp(1000);
  const greedy = flood('greedy', 200, { cost: 4 });
  greedy.at(-1)!.leave();
  clock.now = 2001;
  await expect
    .poll(() => tally(greedy))
    .toEqual({ started: 16 + 63, rate_limit_exceeded: 120, waiting: 1 });
});

it('never holds more than its capacity, answers each request once, and ends empty', async () => {
  const request = fc.record({
    caller: fc.constantFrom('a', 'b', 'c'),
    size: fc.integer({ min: 1, max: 17 }),
    cost: fc.constantFrom(1, 40),
    endsAtOnce: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(request, { size: 'large' }), async (requests) => {
    const { admission, ask } = setUp(100);
    const open = requests.flatMap(({ caller, endsAtOnce, ...weights }) => {
      const asked = ask(caller, weights);
      expect(admission.held).toBeLessThanOrEqual(100);
      if (!endsAtOnce) return [asked];
      asked.leave();
      return [];
    });
    for (let turn = 0; turn < requests.length; turn++) await setImmediate();
    expect(open.filter(({ outcomes }) => outcomes.length !== 1)).toEqual([]);
    for (const asked of open) asked.leave();
    expect(admission.held).toBe(0);
  });
  await fc.assert(property, { seed: 9, numRuns: 50 });
});
