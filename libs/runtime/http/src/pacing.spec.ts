import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Pacing } from './pacing.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** `consumers.at` is the time of the event that they are handling, if any. */
function setUp() {
  const consumers = { at: undefined as number | undefined };
  const pacing = new Pacing(
    () => Date.now() - (consumers.at ?? Date.now()),
    () => Date.now(),
  );
  const ask = (caller: string, count = 1) =>
    Array.from({ length: count }, () => {
      const request = { outcomes: [] as string[], leave: () => {} };
      request.leave = pacing.enter(caller, (refusal) =>
        request.outcomes.push(refusal?.code ?? 'started'),
      );
      return request;
    });
  const fallBehind = () => (consumers.at = Date.now() - 101);
  return { pacing, consumers, ask, fallBehind };
}

function tally(requests: { outcomes: string[] }[]) {
  const groups = Object.groupBy(requests, ({ outcomes }) => outcomes.join() || 'waiting');
  return Object.fromEntries(Object.entries(groups).map(([name, group]) => [name, group!.length]));
}

it('holds nothing back while the consumers keep up', () => {
  const { consumers, ask } = setUp();
  consumers.at = Date.now() - 100;
  expect(tally(ask('busy', 500))).toEqual({ started: 500 });
});

it('holds back the caller whose work they are behind with, and no other', () => {
  const { pacing, ask, fallBehind } = setUp();
  fallBehind();
  expect(tally(ask('greedy', 100))).toEqual({ started: 32, waiting: 68 });
  expect(tally(ask('other', 32))).toEqual({ started: 32 });
  expect(pacing.waiting).toBe(68);
});

it('lets the caller go on, in order, as they get past its work', () => {
  const { consumers, ask, fallBehind } = setUp();
  fallBehind();
  const greedy = ask('greedy', 100);
  vi.advanceTimersByTime(1000);
  consumers.at = Date.now() - 500;
  vi.advanceTimersByTime(500);
  expect(greedy.findIndex(({ outcomes }) => outcomes.length === 0)).toBe(64);

  consumers.at = undefined;
  vi.advanceTimersByTime(100);
  expect(tally(greedy)).toEqual({ started: 100 });
  expect(vi.getTimerCount()).toBe(0);
});

it('after two seconds sheds from a long queue, starts a short one, and skips what has left', () => {
  const { pacing, ask, fallBehind } = setUp();
  fallBehind();
  const [greedy, careful] = [ask('greedy', 300), ask('careful', 160)];
  greedy.at(-1)!.leave();
  vi.advanceTimersByTime(2000);
  expect(tally(greedy)).toEqual({ started: 32, waiting: 268 });

  vi.advanceTimersByTime(10);
  expect(tally(greedy)).toEqual({ started: 32 + 128, rate_limit_exceeded: 139, waiting: 1 });
  expect(tally(careful)).toEqual({ started: 160 });
  expect(pacing.waiting).toBe(0);
});
