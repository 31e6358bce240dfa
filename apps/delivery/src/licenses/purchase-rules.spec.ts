import { describe, expect, it } from 'vitest';
import { SUBSCRIPTION_STANDING_FOLD, successorIdOf } from '#libs/contracts';
import { DAY_MS, timestamp } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import {
  currentPeriods,
  mergedValidity,
  oneTimeValidity,
  subscriptionValidity,
} from './purchase-rules.js';

const given = deciderSpec(SUBSCRIPTION_STANDING_FOLD.evolve);
const day = (number: number) => Date.parse('2026-05-01T00:00:00Z') + number * DAY_MS;

const refund = (amount: number, more = {}) => ({
  status: 'succeeded',
  amount,
  deliveryIds: [],
  ...more,
});
const sale = (refunds: object[] = [], delivery = {}, paymentIntentId = 'pi_1'): any => ({
  payment: { paymentIntentId, amount: 100, refunds },
  delivery: { id: 'del_1', ...delivery },
});
const ENDING = refund(100, { endsSubscription: true });
const BY_REFUND = { revocation: { reason: 'refunded' } };
const BY_HAND = { revocation: { reason: 'Chargeback' } };
const REISSUED = { id: successorIdOf('del_1'), reissue: { originalId: 'del_1', number: 1 } };

it.each([
  ['a partial refund', sale([refund(40)]), undefined],
  [
    'a refund that is under way',
    sale([refund(100, { status: 'processing', deliveryIds: ['del_1'] })]),
    undefined,
  ],
  [
    'a refund that names another delivery',
    sale([refund(40, { deliveryIds: ['del_2'] })]),
    undefined,
  ],
  ['the expiry of its link', sale([], { status: 'expired' }), undefined],
  ['the reissue of a revoked delivery', sale([], { ...BY_HAND, replacement: {} }), undefined],
  ['refunds that add up', sale([refund(40), refund(60)]), 'refunded'],
  [
    'a refund that names the delivery before its reissue',
    sale([refund(1, { deliveryIds: ['del_1'] })], REISSUED),
    'refunded',
  ],
  ['a revocation', sale([], BY_HAND), 'revoked'],
  ['a revocation whose reason happens to be "refunded"', sale([], BY_REFUND), 'revoked'],
])('judges a one-time licence after %s', (_, sold, reason) => {
  expect(oneTimeValidity(sold).reason).toBe(reason);
});

const created = { type: 'SubscriptionCreated', firstPaymentId: 'pi_1' };
const paid = (number: number, more = {}) => ({
  type: 'SubscriptionPaid',
  paymentIntentId: `pi_${number}`,
  periodEndsAt: timestamp(day(30 * number)),
  ...more,
});
const billed = { type: 'SubscriptionBilled', graceEndsAt: timestamp(day(33)) };
const cancelled = { type: 'SubscriptionCancelled' };
const ended = { type: 'SubscriptionEnded' };

describe("a subscription's licence", () => {
  const on = (number: number, events: object[], ...sales: any[]) =>
    subscriptionValidity(
      given(created, ...events).state(),
      sales.length > 0 ? sales : [sale()],
      day(number),
    );

  it('is valid before the subscription hears of its payment, and while a bill is late', () => {
    expect(on(0, [])).toEqual({});
    expect(on(40, [paid(1)])).toEqual({ renewsAt: day(30) });
  });

  it('ends with the grace period or a cancelled period by the clock, before any timer', () => {
    expect(on(32, [paid(1), billed])).toEqual({ endsAt: day(33) });
    expect(on(33, [paid(1), billed]).reason).toBe('subscription_ended');
    expect(on(33, [paid(1), billed, paid(2)])).toEqual({ renewsAt: day(60) });
    expect(on(29, [paid(1), cancelled])).toEqual({ endsAt: day(30) });
    expect(on(30, [paid(1), cancelled]).reason).toBe('subscription_ended');
    expect(on(30, [paid(1), cancelled, { type: 'SubscriptionResumed' }]).reason).toBeUndefined();
  });

  it('comes back with a late payment', () => {
    expect(on(5, [paid(1), ended]).reason).toBe('subscription_ended');
    expect(on(35, [paid(1), billed, ended, paid(2)]).reason).toBeUndefined();
  });

  it('dies with the refund of its only period, unless the subscription is kept', () => {
    expect(on(5, [paid(1)], sale([ENDING], BY_REFUND)).reason).toBe('refunded');
    expect(on(5, [paid(1)], sale([refund(100)], BY_REFUND)).reason).toBeUndefined();
    expect(on(5, [paid(1), paid(2)], sale([ENDING], BY_REFUND), sale()).reason).toBeUndefined();
  });

  it('rests only on the periods that are not over', () => {
    const ids = (number: number, ...events: object[]) =>
      currentPeriods(given(created, ...events).state(), day(number)).map(
        ({ paymentId }) => paymentId,
      );
    const shortened = { ...paid(1), type: 'SubscriptionShortened' };
    expect(ids(5, paid(1), paid(2))).toEqual(['pi_1', 'pi_2']);
    expect(ids(35, paid(1), paid(2))).toEqual(['pi_2']);
    expect(ids(62, paid(1), paid(2))).toEqual(['pi_2']);
    expect(ids(5, paid(1), paid(2), shortened)).toEqual(['pi_2']);
    expect(on(5, [paid(1), paid(2), shortened])).toEqual({ renewsAt: day(30) });
  });

  it('rests on a running period however many purchases were merged in after it', () => {
    const standing = given(created, paid(1), paid(2), paid(3), paid(4)).state();
    expect(currentPeriods(standing, day(5))).toHaveLength(4);
  });
});

it('ends the key of a merged purchase with the subscription, or with its period once a later one is paid', () => {
  const merged = paid(2, { mergedSubscriptionId: 'sub_2' });
  const on = (number: number, ...events: object[]) =>
    mergedValidity(given(created, paid(1), ...events).state(), sale([], {}, 'pi_2'), day(number));
  expect(on(5)).toEqual({});
  expect(on(5, merged)).toEqual({ renewsAt: day(60) });
  expect(on(5, merged, ended).reason).toBe('subscription_ended');
  expect(on(59, merged, paid(3))).toEqual({ endsAt: day(60) });
  expect(on(60, merged, paid(3)).reason).toBe('expired');
});
