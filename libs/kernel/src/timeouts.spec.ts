import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { Watchdog, withTimeout } from './timeouts.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const never = () => new Promise<never>(() => undefined);

/** Shows how the promise stands once that much time has passed. */
function observe(promise: Promise<unknown>) {
  let outcome: unknown = 'pending';
  promise.then(
    (result) => (outcome = result),
    (error) => (outcome = error.message),
  );
  return (ms: number) => vi.advanceTimersByTimeAsync(ms).then(() => outcome);
}

describe('a timeout', () => {
  const late = () => new Error('late');

  it('passes a result on, and leaves no timer', async () => {
    expect(await withTimeout(Promise.resolve('done'), 1000, late)).toBe('done');
    expect(vi.getTimerCount()).toBe(0);
  });

  it('counts from the last progress', async () => {
    let progress = 0;
    const after = observe(withTimeout(never(), 1000, late, () => progress));
    for (; progress < 3; progress++) expect(await after(900)).toBe('pending');
    expect(await after(1250)).toBe('late');
  });
});

describe('a watchdog', () => {
  const watchdogWith = (send: () => Promise<unknown>) =>
    new Watchdog({
      silenceMs: 2000,
      onSilence: () => new Error('silent'),
      ping: { afterMs: 500, send },
    });

  it('lets a call wait while pings are answered, and fails it once they are not', async () => {
    const ping = vi.fn().mockResolvedValue('pong');
    const after = observe(watchdogWith(ping).watch(never()));
    expect(await after(60_000)).toBe('pending');

    ping.mockRejectedValue(new Error('refused'));
    expect(await after(1000)).toBe('pending');
    expect(await after(1250)).toBe('silent');
  });

  it('lets a call wait while other calls are answered', async () => {
    const watchdog = watchdogWith(never);
    const after = observe(watchdog.watch(never()));
    for (let round = 0; round < 5; round++) {
      expect(await after(1500)).toBe('pending');
      await watchdog.watch(Promise.resolve());
    }
    expect(await after(2250)).toBe('silent');
  });

  it('sends nothing and keeps no timer while no call waits', async () => {
    const ping = vi.fn();
    await watchdogWith(ping).watch(Promise.resolve());
    await vi.advanceTimersByTimeAsync(60_000);
    expect(ping).not.toHaveBeenCalled();
    expect(vi.getTimerCount()).toBe(0);
  });
});
