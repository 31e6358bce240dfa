import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { amountRefunded, evolvePayment } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { convert, sandboxRate } from '#libs/money';
import { deciderSpec } from '#testing/test-kit';
import { observeRefund, recordManualRefund, requestRefund } from './refund.decider.js';

const given = deciderSpec(evolvePayment);
const AT = '2026-05-27T09:00:00Z';
const NOW = Date.parse(AT);
const created = {
  type: 'PaymentCreated',
  paymentIntentId: 'pi_1',
  amount: 699,
  currency: 'CNY',
  settlementCurrency: 'USD',
  settlementRate: '0.1416',
};
const paid = { type: 'PaymentSucceeded' };
const requested = (amount) => ({
  type: 'RefundRequested',
  refundId: 're_a',
  amount,
  requestedAt: AT,
});
const hear =
  (answer, now = NOW) =>
  (payment) =>
    observeRefund(payment, 're_a', answer, [1000], now);
const silence = { status: 'unknown', message: 'Timed out.' };
const refund =
  (value?: number, currency = 'CNY') =>
  (payment) =>
    requestRefund(
      payment,
      { amount: value ? { value, currency } : undefined, deliveryIds: [] },
      NOW,
    );

it('refunds only a payment that succeeded, in its own currency', () => {
  given(created).when(refund()).thenRefused('invalid_payment_intent');
  given(created, paid).when(refund(1, 'USD')).thenRefused('invalid_request');
});

it('counts a refund that is under way against the payment, but not one that failed', () => {
  given(created, paid, requested(600)).when(refund(100)).thenRefused('refund_exceeds_payment');
  given(created, paid, requested(699)).when(refund()).thenRefused('refund_exceeds_payment');
  given(created, paid, requested(600)).when(refund()).thenEmits({ amount: 99 });
  given(created, paid, requested(600), { type: 'RefundFailed', refundId: 're_a' })
    .when(refund())
    .thenEmits({ amount: 699 });
});

it('succeeds once', () => {
  const complete = hear({ status: 'succeeded' });
  given(created, paid, requested(699))
    .when(complete)
    .thenEmits({ settlementAmount: 99, full: true });
  given(created, paid, requested(699), { type: 'RefundSucceeded', refundId: 're_a' })
    .when(complete)
    .thenNothing();
});

it('is retried while the sandbox is down, and then fails', () => {
  const postpone = hear(silence);
  given(created, paid, requested(1))
    .when(postpone)
    .thenEmits({ retryAt: '2026-05-27T09:00:01.000Z' });
  given(created, paid, requested(1), { type: 'RefundPostponed', refundId: 're_a', retryAt: AT })
    .when(postpone)
    .thenEmits({ type: 'RefundFailed', code: 'channel_unavailable' });
});

it('never fails for want of an answer from a live channel, and is left to the merchant after a week', () => {
  const waiting = given({ ...created, livemode: true }, paid, requested(1), {
    type: 'RefundPostponed',
    refundId: 're_a',
    retryAt: AT,
  });
  waiting.when(hear(silence)).thenEmits({ retryAt: '2026-05-27T09:00:15.000Z' });
  waiting
    .when(hear({ status: 'pending', askAgainInMs: 60_000 }))
    .thenEmits({ retryAt: '2026-05-27T09:01:00.000Z' });
  waiting.when(hear(silence, NOW + 7 * 86_400_000)).thenEmits({ type: 'RefundLeftToMerchant' });
  waiting
    .when(hear({ status: 'failed', message: 'No balance.' }))
    .thenEmits({ code: 'channel_refused' });
});

it('is recorded by hand only when it was left to the merchant, and holds its amount until then', () => {
  const record = (status) => (payment) =>
    recordManualRefund(payment, 're_a', { status, reference: 'TRF' }, NOW);
  given(created, paid, requested(699)).when(record('succeeded')).thenRefused('invalid_state');
  const left = given(created, paid, requested(699), {
    type: 'RefundLeftToMerchant',
    refundId: 're_a',
  });
  left.when(refund(1)).thenRefused('refund_exceeds_payment');
  left.when(record('failed')).thenEmits({ type: 'RefundFailed' });
  const done = left.when(record('succeeded')).thenEmits({ full: true, manualReference: 'TRF' });
  expect(record('succeeded')(done)).toEqual([]);
});

it('never gives back more than was paid, and its parts add up to the settlement exactly', async () => {
  const currency = fc.constantFrom('CNY', 'USD', 'JPY', 'THB');
  const parts = fc.array(fc.integer({ min: 1, max: 4000 }), { maxLength: 12 });
  const property = fc.property(
    currency,
    currency,
    fc.integer({ min: 1, max: 10_000 }),
    parts,
    (from, to, amount, values) => {
      const settlementRate = sandboxRate(from, to)!;
      let payment = given(
        { ...created, amount, currency: from, settlementCurrency: to, settlementRate },
        paid,
      ).state();
      for (const value of [...values, undefined]) {
        try {
          payment = refund(value, from)(payment).reduce(evolvePayment, payment);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
      }
      for (const { id } of payment.refunds.toReversed())
        payment = observeRefund(payment, id, { status: 'succeeded' }, [], NOW).reduce(
          evolvePayment,
          payment,
        );
      expect(amountRefunded(payment)).toBe(amount);
      const settled = payment.refunds.map(({ settlementAmount }) => settlementAmount);
      expect(Math.min(...settled)).toBeGreaterThanOrEqual(0);
      expect(settled.reduce((a, b) => a + b)).toBe(
        convert({ value: amount, currency: from }, to, settlementRate).value,
      );
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 200 });
});
