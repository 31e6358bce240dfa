import { beforeEach, describe, expect, it, vi } from 'vitest';
import { Breakers, FAILURES_TO_OPEN } from './breakers.js';
import { nextCheckAt } from './next-check.js';

const settings: any = { webhookBreakerMs: 30_000, webhookRetryMs: [60_000, 3_600_000] };

describe('a breaker that two replicas share', () => {
  let now: number;
  let held: Map<string, { holder: string; until: number }>;
  let one: Breakers;
  let other: Breakers;

  const leases = {
    isHeld: async (name, at) => (held.get(name)?.until ?? 0) > at,
    find: async (name, at) => ((held.get(name)?.until ?? 0) > at ? held.get(name) : undefined),
    async hold(name, holder, at, until) {
      const lease = held.get(name);
      if (lease && lease.holder !== holder && lease.until > at) return false;
      held.set(name, { holder, until });
      return true;
    },
    async release(name, holder) {
      if (held.get(name)?.holder === holder) held.delete(name);
    },
  };
  const replica = () =>
    new Breakers(leases, settings, { now: () => now }, { warn() {}, info() {} } as any);
  const attempt = async (succeeded: boolean, error = 'HTTP 500') =>
    one.record('a', await one.admit('a'), { succeeded, error });
  const state = async (endpoint = 'a') => (await other.admit(endpoint)).state;
  const fail = async (times = FAILURES_TO_OPEN) => {
    for (let n = 0; n < times; n++) await attempt(false);
  };

  beforeEach(() => {
    [now, held, one, other] = [0, new Map(), replica(), replica()];
  });

  it('opens after an unbroken run of failures, for that endpoint only', async () => {
    await fail(FAILURES_TO_OPEN - 1);
    await attempt(true);
    await fail(FAILURES_TO_OPEN - 1);
    expect([await state(), held.size]).toEqual(['closed', 0]);
    await fail(1);
    expect((await one.admit('a')).state).toBe('open');
    now += 1000;
    expect([await state(), await state('b')]).toEqual(['open', 'closed']);
  });

  it('is not asked about again while attempts succeed', async () => {
    const asked = vi.spyOn(leases, 'isHeld');
    await Promise.all([attempt(true), attempt(true)]);
    for (; now < 5000; now += 500) await attempt(true);
    expect(asked).toHaveBeenCalledOnce();
  });

  it('is seen to be open by another replica after its first failure', async () => {
    const admitted = await other.admit('a');
    await fail();
    await other.record('a', admitted, { succeeded: false, error: 'HTTP 500' });
    expect(await state()).toBe('open');
  });

  it.each([
    [true, 'closed'],
    [false, 'open'],
  ])(
    'lets one probe through after the pause; success %s leaves it %s',
    async (succeeded, after) => {
      await fail();
      now += settings.webhookBreakerMs;
      const probe = await one.admit('a');
      expect([probe.state, await state()]).toEqual(['probing', 'open']);
      await one.record('a', probe, { succeeded, error: 'HTTP 500' });
      expect(await state()).toBe(after);
    },
  );

  it('probes again if a probe never reports', async () => {
    await fail();
    now += settings.webhookBreakerMs;
    await one.admit('a');
    now += 10_000;
    expect(await state()).toBe('probing');
  });

  it('is closed by a resend that succeeds', async () => {
    await fail();
    await attempt(true);
    expect(await state()).toBe('closed');
  });

  it('tells any replica when it opened, its last error and its next try', async () => {
    const openedAt = '1970-01-01T00:00:00Z';
    expect(await other.find('a')).toBeUndefined();
    await fail();
    await attempt(false, 'HTTP 502');
    expect(await other.find('a')).toEqual({
      openedAt,
      cause: 'HTTP 502',
      nextTryAt: '1970-01-01T00:00:30Z',
    });
    now += 40_000;
    await attempt(false, 'Timed out');
    expect(await other.find('a')).toEqual({
      openedAt,
      cause: 'Timed out',
      nextTryAt: '1970-01-01T00:01:10Z',
    });
    await attempt(true);
    expect(await other.find('a')).toBeUndefined();
  });

  it('is closed when the leases are lost', async () => {
    await fail();
    held.clear();
    expect(await state()).toBe('closed');
  });
});

it.each([
  [0, 1000],
  [20_000, 30_000],
  [1_000_000, 1_300_000],
  [3_600_000, 3_660_000],
  [3_660_000, undefined],
])('a call that has waited %i ms looks again at %s', (now, againAt) => {
  const queuedAt = new Date(0).toISOString();
  expect(nextCheckAt({ queuedAt, nextAttemptAt: queuedAt } as any, settings, now)).toBe(againAt);
});

it('gives a call its whole wait again after its endpoint is resumed', () => {
  const [queuedAt, now] = [new Date(0).toISOString(), 9e9];
  const call: any = { queuedAt, nextAttemptAt: queuedAt };
  const resumedAt = new Date(now).toISOString();
  expect(nextCheckAt(call, settings, now, resumedAt)).toBe(now + 1000);
  expect(nextCheckAt(call, settings, now + 3_660_000, resumedAt)).toBeUndefined();
});
