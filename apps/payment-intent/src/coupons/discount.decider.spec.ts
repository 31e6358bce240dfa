import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  amountRefunded,
  evolvePayment,
  isFullyRefunded,
  LEDGER_PAYMENT_FOLD,
  subtotalOf,
} from '#libs/contracts';
import { MAX_MINOR_UNITS } from '#libs/money';
import type { Refusal } from '#libs/kernel';
import { succeed } from '../payments/payment.decider.js';
import { observeRefund, requestRefund } from '../refunds/refund.decider.js';
import { normalizeCode } from './coupon-code.js';
import { discountOn } from './discount.decider.js';

const NOW = Date.parse('2026-05-27T09:00:00Z');
const RUNS = { seed: 20260527, numRuns: 200 };
const cny = (value: number) => ({ value, currency: 'CNY' });

function discount(terms: object, value: number, more = {}) {
  const coupon: any = { couponId: 'cpn_1', code: 'A', serviceIds: [], timesRedeemed: 0, ...terms };
  const purchase = {
    serviceId: 's',
    subtotal: cny(value),
    quantity: 1,
    maxFreeQuantity: 1,
    ...more,
  };
  return discountOn(coupon, purchase, NOW);
}

it.each([
  [{ percentOff: '10' }, 1005, 101],
  [{ percentOff: '10' }, 1004, 100],
  // In floating point, 1500 × 0.9% is just under 13.5.
  [{ percentOff: '0.9' }, 1500, 14],
  [{ percentOff: '1' }, 49, 0],
  [{ percentOff: '100' }, 699, 699],
  [{ amountOff: cny(300) }, 699, 300],
  [{ amountOff: cny(700) }, 699, 699],
])('%j takes off %i exactly %i', (terms, subtotal, expected) => {
  expect(discount(terms, subtotal).amount).toBe(expected);
});

it.each([
  ['expired', { expiresAt: '2026-05-27T09:00:00Z' }, {}],
  ['expired', { endedAt: '2026-05-01T00:00:00Z' }, {}],
  ['not_applicable', { serviceIds: ['other'] }, {}],
  ['not_applicable', { amountOff: { value: 1, currency: 'USD' } }, {}],
  ['not_applicable', {}, { isTrial: true }],
  ['not_applicable', { percentOff: '100' }, { quantity: 2 }],
])('is %s with %j on %j', (reason, terms, purchase) => {
  expect(() => discount({ percentOff: '5', ...terms }, 699, purchase)).toThrow(
    expect.objectContaining({ code: 'invalid_coupon', details: { field: 'coupon', reason } }),
  );
});

it('finds a stored code again when it is typed as it is shown', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (typed) => {
    const code = normalizeCode(typed);
    expect(normalizeCode(`\u3000${code} `)).toBe(code);
  });
  fc.assert(property, RUNS);
});

it('keeps the books, whatever the coupon and the refunds', () => {
  const amount = fc.oneof(
    fc.integer({ min: 1, max: 30 }),
    fc.integer({ min: 1, max: MAX_MINOR_UNITS }),
  );
  const terms = fc.oneof(
    fc.record({ hundredths: fc.oneof(fc.constant(10_000), fc.integer({ min: 1, max: 10_000 })) }),
    fc.record({ amountOff: amount.map(cny) }),
  );
  const property = fc.property(
    terms,
    amount,
    fc.integer({ min: 1, max: 100 }),
    fc.array(amount),
    (given: any, unit, quantity, parts) => {
      const subtotal = unit * quantity;
      const percentOff = given.hundredths && String(given.hundredths / 100);
      const off = discount({ ...given, percentOff }, subtotal);
      const exact = given.amountOff
        ? Math.min(subtotal, given.amountOff.value)
        : Number((BigInt(subtotal) * BigInt(given.hundredths) + 5000n) / 10_000n);
      expect(off.amount).toBe(exact);

      const paid = subtotal - off.amount;
      const settlement = { settlementAmount: paid, settlementCurrency: 'CNY', settlementRate: '1' };
      const events: any[] = [
        {
          type: 'PaymentCreated',
          paymentIntentId: 'pi_1',
          channel: 'alipay',
          amount: paid,
          currency: 'CNY',
          discount: off,
          ...settlement,
        },
      ];
      const payment = () => events.reduce(evolvePayment, undefined);
      events.push(...succeed(payment(), NOW));
      for (const part of [...parts.map(cny), undefined, undefined]) {
        try {
          events.push(...requestRefund(payment(), { amount: part, deliveryIds: [] }, NOW));
        } catch (error) {
          expect((error as Refusal).code).toBe('refund_exceeds_payment');
          continue;
        }
        events.push(
          ...observeRefund(
            payment(),
            payment().refunds.at(-1).id,
            { status: 'succeeded' },
            [],
            NOW,
          ),
        );
        expect(amountRefunded(payment())).toBeLessThanOrEqual(paid);
      }
      expect([
        subtotalOf(payment()),
        amountRefunded(payment()),
        isFullyRefunded(payment()),
      ]).toEqual([subtotal, paid, true]);

      const { movements, billable } = events.reduce(LEDGER_PAYMENT_FOLD.evolve, undefined);
      const sum = (of: (row: any) => number) =>
        movements.reduce((total, row) => total + of(row), 0);
      expect(sum((row) => row.amount)).toBe(0);
      expect(sum((row) => row.discount?.amount ?? 0)).toBe(paid > 0 ? off.amount : 0);
      const billed = billable.entries.filter(({ settledAt }) => settledAt);
      expect([movements.length, billed.length]).toEqual(
        Array(2).fill(paid > 0 ? 1 + payment().refunds.length : 0),
      );
    },
  );
  fc.assert(property, RUNS);
});
