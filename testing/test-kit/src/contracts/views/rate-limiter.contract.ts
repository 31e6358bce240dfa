import { beforeEach, describe, expect, it } from 'vitest';
import { MINUTE_MS } from '#libs/kernel';
import type { RateLimiter } from '#libs/ports';
import { type AdapterFactory, times, unique } from '../support.js';
import { minute } from './support.js';

const ALLOWED = { allowed: true };
const refusedFor = (minutes: number) => ({ allowed: false, retryAfterMs: minutes * MINUTE_MS });

export function rateLimiterContract(factory: AdapterFactory<RateLimiter>): void {
  describe('rate limiter', () => {
    let limiter: RateLimiter;
    let key: string;

    beforeEach(async () => {
      limiter = await factory();
      key = unique('key');
    });

    const take = (at: number, limit: number, name = key) =>
      limiter.take(name, { limit, windowMs: 10 * MINUTE_MS }, minute(at));

    it('frees one use at a time as the window slides', async () => {
      for (const at of [0, 4, 6]) expect(await take(at, 3)).toEqual(ALLOWED);

      expect(await take(9, 3)).toEqual(refusedFor(1));
      expect(await take(10, 3)).toEqual(ALLOWED);
      expect(await take(11, 3)).toEqual(refusedFor(3));
      expect(await take(14, 3)).toEqual(ALLOWED);
    });

    it('does not count a refused use', async () => {
      await take(0, 1);
      for (const at of [1, 5, 9]) expect(await take(at, 1)).toEqual(refusedFor(10 - at));

      expect(await take(10, 1)).toEqual(ALLOWED);
    });

    it('tells what a use would be answered, without counting one', async () => {
      const peek = (at: number) =>
        limiter.peek(key, { limit: 1, windowMs: 10 * MINUTE_MS }, minute(at));
      expect(await peek(0)).toEqual(ALLOWED);
      expect(await take(0, 1)).toEqual(ALLOWED);

      expect(await peek(4)).toEqual(refusedFor(6));
      expect(await peek(10)).toEqual(ALLOWED);
      expect(await take(10, 1)).toEqual(ALLOWED);
    });

    it('counts each key by itself', async () => {
      await take(0, 1);

      expect(await take(0, 1, `${key}-2`)).toEqual(ALLOWED);
    });

    it('allows exactly the limit of many uses at one instant, window after window', async () => {
      for (const at of [0, 10, 45]) {
        const verdicts = await Promise.all(times(150, () => take(at, 100)));
        expect(verdicts.filter(({ allowed }) => allowed)).toHaveLength(100);
      }
    });

    it('applies a changed limit to the uses already counted', async () => {
      for (const at of [0, 1, 2]) await take(at, 3);

      expect(await take(3, 1)).toEqual(refusedFor(9));
      expect(await take(3, 1_000_000)).toEqual(ALLOWED);
      expect(await take(3, 4)).toEqual(refusedFor(7));
    });
  });
}
