import { expect, it } from 'vitest';
import { DAY_MS } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { periodEnd } from './periods.js';
import { bill, billableUntil, dueAt, unwantedPaymentId } from './billing.decider.js';
import { applyOutcome, cancel, endIfDue } from './subscription.decider.js';
import { evolve } from './subscription.state.js';

const given = deciderSpec(evolve);
const START = '2027-01-31T10:00:00Z';
const END = Date.parse('2027-02-28T10:00:00Z');
const created = {
  type: 'SubscriptionCreated',
  interval: 'monthly',
  firstPaymentId: 'p1',
  createdAt: START,
};
const paid = {
  type: 'SubscriptionPaid',
  paymentIntentId: 'p1',
  anchorAt: START,
  period: 1,
  periodEndsAt: '2027-02-28T10:00:00Z',
  paidAt: START,
};
const billed = (paymentIntentId = 'p2') => ({
  type: 'SubscriptionBilled',
  paymentIntentId,
  graceEndsAt: '2027-03-03T10:00:00Z',
  billedAt: START,
});
const lost = (paymentIntentId) => ({ type: 'SubscriptionPaymentLost', paymentIntentId });
const cancelled = { type: 'SubscriptionCancelled', cancelledAt: START };
const outcome =
  (paymentIntentId, status, now = END) =>
  (s) =>
    applyOutcome(s, { paymentIntentId, status }, now);

it.each([
  ['2027-01-31', 'monthly', ['2027-02-28', '2027-03-31', '2027-04-30']],
  ['2027-12-30', 'monthly', ['2028-01-30', '2028-02-29', '2028-03-30']],
  ['2028-02-29', 'yearly', ['2029-02-28', '2030-02-28', '2031-02-28', '2032-02-29']],
  ['2027-12-28', 'weekly', ['2028-01-04']],
])('counts from %s, %s', (anchor, interval, ends) => {
  expect(ends.map((_, at) => periodEnd(`${anchor}T23:30:00Z`, interval, at + 1))).toEqual(
    ends.map((day) => `${day}T23:30:00Z`),
  );
});

it('begins with its first payment, or expires with it', () => {
  given(created)
    .when(outcome('p1', 'succeeded', Date.parse(START)))
    .thenEmits(paid);
  given(created).when(outcome('p1', 'pending')).thenNothing();
  given(created).when(outcome('p1', 'expired')).thenEmits(lost('p1'), { status: 'expired' });
});

it('is billed once at the end of the period, with three days of grace', () => {
  given(created, paid)
    .when((s) => bill(s, 'p2', END - 1))
    .thenNothing();
  given(created, paid)
    .when((s) => bill(s, 'p2', END))
    .thenEmits({ graceEndsAt: '2027-03-03T10:00:00Z' });
  given(created, paid, billed())
    .when((s) => bill(s, 'p3', END))
    .thenNothing();
});

it('renews from the end of the last period, whenever in the grace it is paid, and once', () => {
  given(created, paid, billed())
    .when(outcome('p2', 'succeeded', END + 2 * DAY_MS))
    .thenEmits({ periodStartsAt: '2027-02-28T10:00:00Z', periodEndsAt: '2027-03-31T10:00:00Z' });
  given(created, paid, billed()).when(outcome('p1', 'succeeded')).thenNothing();
});

it('replaces a failed renewal payment up to five times, within the same grace', () => {
  const tries = (count) =>
    Array.from({ length: count }, (_, at) => [billed(`r${at}`), lost(`r${at}`)]).flat();
  expect(billableUntil(given(created, paid, ...tries(4)).state(), END + DAY_MS)).toBe(
    END + 3 * DAY_MS,
  );
  const exhausted = given(created, paid, ...tries(5)).state();
  expect([billableUntil(exhausted, END), dueAt(exhausted)]).toEqual([undefined, END + 3 * DAY_MS]);
});

it('expires when the grace ends, and starts afresh if the money still comes', () => {
  given(created, paid, billed())
    .when((s) => endIfDue(s, END + 3 * DAY_MS - 1))
    .thenNothing();
  const expired = given(created, paid, billed())
    .when((s) => endIfDue(s, END + 3 * DAY_MS))
    .thenEmits({ status: 'expired' });
  expect(unwantedPaymentId(expired)).toBe('p2');
  expect(outcome('p2', 'succeeded', END + 10 * DAY_MS)(expired)).toMatchObject([
    { periodStartsAt: '2027-03-10T10:00:00Z' },
  ]);
});

it('runs to the end of a paid period when cancelled, and is not billed again', () => {
  given(created, paid)
    .when((s) => cancel(s, true, END - 1))
    .thenEmits({ atPeriodEnd: true });
  given(created, paid, cancelled)
    .when((s) => cancel(s, true, END - 1))
    .thenNothing();
  given(created, paid, cancelled)
    .when((s) => bill(s, 'p2', END))
    .thenNothing();
  given(created, paid, cancelled)
    .when((s) => endIfDue(s, END))
    .thenEmits({ status: 'cancelled' });
});

it('ends at once when it is cancelled while unpaid', () => {
  given(created, paid, billed())
    .when((s) => cancel(s, true, END))
    .thenEmits({ atPeriodEnd: false }, { status: 'cancelled' });
});
