import * as fc from 'fast-check';

/** One time for every event, so that nothing can tell their order from it. */
const AT = '2026-05-27T09:00:00Z';
export const DELIVERY_IDS = ['del_a', 'del_b', 'del_c'];

const refundStep = fc.oneof(
  fc.record({
    type: fc.constant('RefundRequested'),
    amount: fc.integer({ min: 1, max: 8 }),
    deliveryIds: fc.subarray(DELIVERY_IDS),
  }),
  fc.record({ type: fc.constant('RefundSucceeded'), pick: fc.nat(), byHand: fc.boolean() }),
  fc.record({
    type: fc.constantFrom('RefundFailed', 'RefundPostponed', 'RefundLeftToMerchant'),
    pick: fc.nat(),
  }),
);

function refundEvents(paid: number, isConverted: boolean, steps: any[]) {
  const events: object[] = [];
  const open: any[] = [];
  let [refundable, refunded] = [paid, 0];
  for (const [at, { type, pick, byHand, ...terms }] of steps.entries()) {
    if (type === 'RefundRequested' && refundable > 0) {
      const amount = Math.min(terms.amount, refundable);
      const chargedAmount = isConverted ? 7 * amount : undefined;
      open.push({ ...terms, refundId: `re_${at}`, amount, chargedAmount });
      events.push({ type, ...open.at(-1), requestedAt: AT });
      refundable -= amount;
    }
    if (type === 'RefundRequested' || open.length === 0) continue;
    const refund = open[pick % open.length];
    if (type === 'RefundSucceeded') {
      refunded += refund.amount;
      const outcome = { settlementAmount: 2 * refund.amount, full: refunded === paid };
      const manualReference = byHand ? 'cash' : undefined;
      events.push({ type, ...refund, ...outcome, manualReference, succeededAt: AT });
    } else events.push({ type, refundId: refund.refundId });
    if (type === 'RefundFailed') refundable += refund.amount;
    if (type === 'RefundFailed' || type === 'RefundSucceeded') open.splice(open.indexOf(refund), 1);
  }
  return events;
}

/** The events of one payment: it may end unpaid, be paid (also late), and be refunded in any order. */
export const paymentHistories: fc.Arbitrary<any[]> = fc
  .record({
    amount: fc.integer({ min: 1, max: 20 }),
    isConverted: fc.boolean(),
    hasUpload: fc.boolean(),
    whilePending: fc.subarray(['PaymentQrRenewed', 'UnexpectedMoneyReported']),
    ending: fc.constantFrom(undefined, 'PaymentFailed', 'PaymentExpired', 'PaymentCancelled'),
    isPaid: fc.constantFrom(true, true, false),
    steps: fc.array(refundStep, { maxLength: 20, size: 'max' }),
  })
  .map(({ amount, isConverted, hasUpload, whilePending, ending, isPaid, steps }) => [
    {
      type: 'PaymentCreated',
      merchantId: 'm_1',
      livemode: true,
      amount,
      currency: 'USD',
      charged: isConverted ? { amount: 7 * amount, currency: 'CNY', rate: '7' } : undefined,
      settlementAmount: 2 * amount,
      settlementCurrency: 'NZD',
      settlementRate: '2',
      fulfillment: hasUpload ? { checksum: 'abc' } : undefined,
      createdAt: AT,
    },
    ...whilePending.map((type) => ({ type })),
    ...(ending ? [{ type: ending }, { type: 'WebhookRaised' }, { type: 'ChannelOrderEnded' }] : []),
    ...(isPaid ? [{ type: 'PaymentSucceeded', succeededAt: AT }] : []),
    ...(isPaid ? refundEvents(amount, isConverted, steps) : []),
  ]);
