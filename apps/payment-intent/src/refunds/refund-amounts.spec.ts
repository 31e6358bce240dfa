import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { amountRefunded, evolvePayment } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { convert, sandboxRate } from '#libs/money';
import { deciderSpec } from '#testing/test-kit';
import { isOpen, observeRefund, requestRefund } from './refund.decider.js';

const given = deciderSpec(evolvePayment);

function paidIn(currency: string, amount: number, settlementCurrency = 'USD') {
  const at = (to: string) => {
    const rate = sandboxRate(currency, to)!;
    return { amount: convert({ value: amount, currency }, to, rate).value, currency: to, rate };
  };
  const { amount: settlementAmount, rate: settlementRate } = at(settlementCurrency);
  const settlement = { settlementAmount, settlementCurrency, settlementRate };
  const terms = { paymentIntentId: 'pi_1', amount, currency, charged: at('CNY'), ...settlement };
  return [{ type: 'PaymentCreated', ...terms }, { type: 'PaymentSucceeded' }];
}

const refund = (value?: number) => (payment) =>
  requestRefund(
    payment,
    { amount: value ? { value, currency: payment.currency } : undefined, deliveryIds: [] },
    0,
  );
const hear = (id: string, status: any) => (payment) =>
  observeRefund(payment, id, { status, message: 'No balance.' }, [], 0);

it('refuses a part that comes to nothing, and keeps something for the last part', () => {
  const payment = given(...paidIn('IDR', 1_000_000));
  payment.when(refund(100)).thenRefused('invalid_request');
  const after = payment.when(refund(999_999)).thenEmits({ chargedAmount: 437 });
  expect([after.charged.amount, refund()(after)]).toMatchObject([
    438,
    [{ amount: 1, chargedAmount: 1 }],
  ]);
});

it('gives back the charge exactly, in whatever order refunds are made, fail and succeed', () => {
  const step = fc.oneof(
    fc.record({
      value: fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 40_000 })),
    }),
    fc.record({ at: fc.nat(9), status: fc.constantFrom('succeeded', 'failed') }),
  );
  const property = fc.property(
    fc.constantFrom('USD', 'JPY', 'THB', 'IDR', 'KWD'),
    fc.constantFrom('USD', 'CNY', 'JPY'),
    fc.integer({ min: 2000, max: 100_000 }),
    fc.array(step, { maxLength: 30, size: 'max' }),
    (currency, settlementCurrency, amount, steps: any[]) => {
      let payment = given(...paidIn(currency, amount, settlementCurrency)).state();
      const apply = (decide) => (payment = decide(payment).reduce(evolvePayment, payment));
      for (const { value, at, status } of [...steps, {}]) {
        const open = payment.refunds.filter(isOpen);
        try {
          if (!status) apply(refund(value));
          else if (open.length > 0) apply(hear(open[at % open.length].id, status));
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
      }
      for (const { id } of payment.refunds.filter(isOpen)) apply(hear(id, 'succeeded'));

      const made = payment.refunds.filter(({ status }) => status === 'succeeded');
      const total = (field: string) => made.reduce((sum, one) => sum + one[field], 0);
      expect(
        Math.min(...payment.refunds.map(({ chargedAmount }) => chargedAmount)),
      ).toBeGreaterThan(0);
      expect([amountRefunded(payment), total('chargedAmount'), total('settlementAmount')]).toEqual([
        amount,
        payment.charged.amount,
        payment.settlementAmount,
      ]);
    },
  );
  fc.assert(property, { seed: 11, numRuns: 300 });
});

it("takes the channel's word that a refund went through after its refusal was stored", () => {
  const requested = (refundId) => ({
    type: 'RefundRequested',
    refundId,
    amount: 99,
    chargedAmount: 699,
  });
  const refused = { type: 'RefundFailed', refundId: 're_a', code: 'channel_refused' };
  const history = [...paidIn('USD', 99), requested('re_a'), refused];
  const after = given(...history)
    .when(hear('re_a', 'succeeded'))
    .thenEmits({ full: true, chargedAmount: 699 });
  expect(after.refunds).toMatchObject([{ status: 'succeeded', failure: undefined }]);
  given(...history, requested('re_b'))
    .when(hear('re_a', 'succeeded'))
    .thenNothing();
});
