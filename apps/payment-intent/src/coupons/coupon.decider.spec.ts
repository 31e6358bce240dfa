import { describe, expect, it } from 'vitest';
import { timestamp } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { create, end, update } from './coupon.decider.js';
import { expectedShortage, holdRedemption, reviewDue, settle } from './redemptions.decider.js';
import { REDEMPTIONS_FOLD, REMEMBERED_REDEMPTIONS } from './redemptions.state.js';

const given = deciderSpec(REDEMPTIONS_FOLD.evolve);
const NOW = Date.parse('2026-05-27T09:00:00Z');
const at = (seconds: number) => timestamp(NOW + seconds * 1000);

const created = (terms = {}) => ({
  type: 'CouponCreated',
  couponId: 'cpn_1',
  percentOff: '10',
  maxRedemptions: 1,
  ...terms,
});
const ended = { type: 'CouponEnded', endedAt: at(0) };
const held = (paymentIntentId: string) => ({
  type: 'StockHeld',
  paymentIntentId,
  quantity: 1,
  heldAt: at(0),
  expiresAt: at(300),
});
const redeemed = (paymentIntentId: string, seconds = 0) => ({
  type: 'CouponRedeemed',
  paymentIntentId,
  amount: 70,
  currency: 'CNY',
  paidAt: at(seconds),
});
const released = { type: 'StockHoldsEnded', paymentIntentIds: ['a'] };
const payment = (status: string, more = {}): any => ({
  paymentIntentId: 'a',
  status,
  currency: 'CNY',
  discount: { couponId: 'cpn_1', amount: 70 },
  expiresAt: at(900),
  succeededAt: status === 'succeeded' ? at(0) : undefined,
  ...more,
});
const hold =
  (paymentIntentId: string, more = {}) =>
  (coupon) =>
    holdRedemption(
      coupon,
      { paymentIntentId, expiresAt: at(300), attemptId: 'try', callers: [], ...more },
      NOW,
    );
const hear =
  (status: string, more = {}) =>
  (coupon) =>
    settle(coupon, payment(status, more));

describe('a coupon', () => {
  it('is created once', () => {
    given(created())
      .when((known) => create(known, created() as any, NOW))
      .thenRefused('duplicate_coupon_code');
  });

  it('changes only the limits that are named, and nothing on a repeat', () => {
    const coupon = given(created({ expiresAt: at(-1) }));
    coupon
      .when((one) => update(one, { maxRedemptions: 2 }, NOW))
      .thenEmits({ maxRedemptions: 2, expiresAt: at(-1) });
    coupon
      .when((one) => update(one, { expiresAt: undefined }, NOW))
      .thenEmits({ maxRedemptions: 1, expiresAt: undefined });
    coupon.when((one) => update(one, { maxRedemptions: 1 }, NOW)).thenNothing();
    coupon.when((one) => update(one, { expiresAt: at(0) }, NOW)).thenRefused('invalid_request');
  });

  it('cannot be limited to fewer than are used or held', () => {
    const coupon = given(created({ maxRedemptions: 5 }), redeemed('a'), held('b'));
    coupon.when((one) => update(one, { maxRedemptions: 1 }, NOW)).thenRefused('invalid_request');
    coupon.when((one) => update(one, { maxRedemptions: 2 }, NOW)).thenEmits({ maxRedemptions: 2 });
  });

  it('ends for good, and still counts the payments that had started', () => {
    const coupon = given(created({ maxRedemptions: 5 }), held('a'), ended);
    coupon.when((one) => end(one, NOW)).thenNothing();
    coupon.when((one) => update(one, { maxRedemptions: 9 }, NOW)).thenRefused('invalid_state');
    coupon.when(hold('b')).thenRefused('invalid_coupon');
    coupon.when(hear('succeeded')).thenEmits({ type: 'CouponRedeemed', amount: 70 });
  });
});

describe('its last redemption', () => {
  const coupon = given(created(), held('a'));

  it('goes only to the payment that holds it, or to its replacement', () => {
    coupon.when(hold('b')).thenRefused('invalid_coupon');
    coupon.when(hold('b', { replacedId: 'a' })).thenEmits({ type: 'StockHeld' });
    expect(coupon.when(hold('a')).thenEmits({ type: 'StockHeld' }).holds.units).toBe(1);
  });

  it('is quoted as free to that replacement, and to anyone once its hold has lapsed', () => {
    const state = coupon.state();
    expect(expectedShortage(state, undefined, NOW)?.details).toMatchObject({ reason: 'used_up' });
    expect(expectedShortage(state, 'a', NOW)).toBeUndefined();
    expect(expectedShortage(state, undefined, Date.parse(at(300)))).toBeUndefined();
  });

  it.each(['expired', 'cancelled', 'failed'])('comes back when its payment has %s', (status) => {
    coupon.when(hear(status)).thenEmits(released);
  });

  it('comes back if its payment was never stored, or was stored with another coupon', () => {
    const review = (found?) => (one) => reviewDue(one, held('a'), found, Date.parse(at(300)));
    coupon.when(review()).thenEmits(released);
    coupon.when(review(payment('succeeded', { discount: undefined }))).thenEmits(released);
    coupon.when(review(payment('pending'))).thenEmits({ type: 'StockHeld', expiresAt: at(900) });
    coupon.when(review(payment('succeeded'))).thenEmits({ type: 'CouponRedeemed' });
  });
});

describe('a payment that has succeeded', () => {
  it('counts once, also if another try at it asks for a hold', () => {
    const coupon = given(created(), held('a'), redeemed('a'));
    coupon.when(hear('succeeded')).thenNothing();
    coupon.when(hold('a')).thenNothing();
  });

  it('counts past the limit if it was paid late', () => {
    const after = given(created(), held('a'), released, held('b'), redeemed('b'))
      .when(hear('succeeded'))
      .thenEmits({ type: 'CouponRedeemed' });
    expect(after).toMatchObject({ timesRedeemed: 2, discounted: { CNY: 140 } });
  });

  it('is not counted again by a replay long after, though the state has forgotten it', () => {
    const later = Array.from({ length: REMEMBERED_REDEMPTIONS + 50 }, (_, n) =>
      redeemed(`p${n}`, n),
    );
    const coupon = given(
      created({ maxRedemptions: undefined }),
      redeemed('a'),
      held('b'),
      ...later,
    );
    expect(coupon.state().recent).toHaveLength(REMEMBERED_REDEMPTIONS);
    coupon.when(hear('succeeded')).thenNothing();
    coupon.when(hear('succeeded', { paymentIntentId: 'b' })).thenEmits({ type: 'CouponRedeemed' });
  });
});
