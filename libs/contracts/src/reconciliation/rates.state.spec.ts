import { describe, expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { liveRate, RATES_FOLD } from './rates.state.js';

const given = deciderSpec(RATES_FOLD.evolve);
const NOW = Date.parse('2026-05-27T12:00:00Z');
const fed = {
  type: 'FxRatesPublished',
  source: 'feed',
  base: 'EUR',
  rates: { USD: '1.08', CNY: '7.6271' },
  asOf: '2026-05-27',
};
const set = {
  ...fed,
  source: 'operator',
  base: 'CNY',
  rates: { USD: '0.14', TWD: '4.5' },
  asOf: '2026-05-25',
};

describe('a live rate', () => {
  it("is the operator's while that is fresh, then the feed's, then missing", () => {
    const after = (days: number) =>
      liveRate(given(fed, set).state(), 'CNY', 'USD', NOW + days * DAY_MS);
    expect([5, 6, 7, 8].map(after)).toEqual(['0.14', '0.1416', '0.1416', undefined]);
  });

  it('is never made of two tables', () => {
    expect(liveRate(given(fed, set).state(), 'USD', 'EUR', NOW)).toBe('0.925926');
    expect(liveRate(given(fed, set).state(), 'TWD', 'EUR', NOW)).toBeUndefined();
  });
});
