import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { evolvePayment } from '#libs/contracts';
import { deciderSpec } from '#testing/test-kit';
import { qrRenewalTime } from './order-opener.js';
import { nextPollAt, observeOrder } from './order.decider.js';

const given = deciderSpec(evolvePayment);
const [START, EXPIRY] = [Date.parse('2026-05-27T09:00:00Z'), Date.parse('2026-05-27T09:15:00Z')];
const [MINUTE, DAY] = [60_000, 86_400_000];
const created = {
  type: 'PaymentCreated',
  amount: 699,
  currency: 'CNY',
  channelAccountId: 'ch_1',
  createdAt: '2026-05-27T09:00:00Z',
  expiresAt: '2026-05-27T09:15:00Z',
};
const cancelled = { type: 'PaymentCancelled' };
const money = (transactionId = 't1', value = 699, currency = 'CNY') => ({
  transactionId,
  amount: { value, currency },
  paidAt: START,
});
const paid = (...payments) => ({ status: 'paid', payments });
const observe =
  (state, now = START) =>
  (payment) =>
    observeOrder(payment, state, now);

it('takes the right money in any state, once', () => {
  const after = given(created)
    .when(observe(paid(money())))
    .thenEmits({ type: 'PaymentSucceeded', late: false });
  expect(observe(paid(money()), EXPIRY + DAY)(after)).toEqual([]);
  for (const ending of [cancelled, { type: 'PaymentFailed' }, { type: 'PaymentExpired' }]) {
    given(created, ending)
      .when(observe(paid(money())))
      .thenEmits({ type: 'PaymentSucceeded', late: true });
  }
});

it('reports another amount, another currency and a second payment', () => {
  given(created)
    .when(observe(paid(money('t1', 698), money('t2', 699, 'THB'), money('t3'), money('t4'))))
    .thenEmits(
      { reason: 'wrong_amount' },
      { reason: 'wrong_amount' },
      { type: 'PaymentSucceeded' },
      { reason: 'paid_twice' },
    );
});

it('fails a payment that the channel closes early, and expires one that it closes on time', () => {
  given(created)
    .when(observe({ status: 'closed' }))
    .thenEmits({ code: 'closed_by_channel' }, { how: 'closed' });
  given(created)
    .when(observe({ status: 'closed' }, EXPIRY - MINUTE))
    .thenNothing();
  given(created)
    .when(observe({ status: 'closed' }, EXPIRY))
    .thenEmits({ type: 'PaymentExpired' }, { how: 'closed' });
});

it('follows an order that cannot be closed until it has lapsed, and one with no answer for a day', () => {
  const order = given(created, cancelled);
  order.when(observe({ status: 'open' }, EXPIRY + MINUTE)).thenNothing();
  order.when(observe({ status: 'open' }, EXPIRY + 2 * MINUTE)).thenEmits({ how: 'lapsed' });
  order.when(observe(undefined, EXPIRY + DAY - 1)).thenNothing();
  const ended = order.when(observe(undefined, EXPIRY + DAY)).thenEmits({ how: 'unanswered' });
  expect(nextPollAt(ended, 5000, EXPIRY + DAY)).toBeUndefined();
});

it('asks less often as the order ages, but on time for its expiry and for a new QR code', () => {
  const next = (now, fields = {}) =>
    nextPollAt(given({ ...created, ...fields }).state(), 5000, now)! - now;
  expect([next(START), next(START + 8 * MINUTE), next(EXPIRY - 1000)]).toEqual([
    5000,
    2 * MINUTE,
    1000,
  ]);
  expect(next(START + 8 * MINUTE, { qrRenewsAt: '2026-05-27T09:09:00Z' })).toBe(MINUTE);
  const renewal = (qrLifetimeMs) =>
    qrRenewalTime({ qrCode: '', qrLifetimeMs }, { expiresAt: EXPIRY } as any, START);
  expect([renewal(10 * MINUTE), renewal(15 * MINUTE)]).toEqual(['2026-05-27T09:09:00Z', undefined]);
});

it('succeeds exactly once if the right money was ever reported, whatever else the channel says', async () => {
  const report = fc.oneof(
    fc.constantFrom(undefined, { status: 'open' }, { status: 'closed' }),
    fc
      .subarray([money('t1'), money('t2'), money('t3', 1)], { minLength: 1 })
      .map((some) => paid(...some)),
  );
  const property = fc.property(fc.array(fc.tuple(report, fc.nat(10 * MINUTE))), (reports) => {
    let [payment, now] = [given(created).state(), START];
    const log: any[] = [];
    for (const [state, waitMs] of reports) {
      const events = observeOrder(payment, state as any, (now += waitMs));
      payment = events.reduce(evolvePayment, payment);
      log.push(...events);
    }
    const reported = reports.flatMap(([state]: any) => state?.payments ?? []);
    const wasPaid = reported.some(({ amount }) => amount.value === 699);
    expect(log.filter(({ type }) => type === 'PaymentSucceeded')).toHaveLength(wasPaid ? 1 : 0);
    const recorded = log.flatMap(
      (event) => event.transactionId ?? event.channelTransactionId ?? [],
    );
    expect(recorded.sort()).toEqual(
      [...new Set(reported.map(({ transactionId }) => transactionId))].sort(),
    );
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});
