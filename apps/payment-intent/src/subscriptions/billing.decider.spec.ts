import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import {
  bill,
  billOnRequest,
  billRefusal,
  dueAt,
  remind,
  unwantedPaymentId,
} from './billing.decider.js';
import { mailboxOf } from './mailbox.js';
import { payingIds, periodEnd } from './periods.js';
import { applyFullRefund, applyOutcome, cancel, endIfDue, resume } from './subscription.decider.js';
import { evolve } from './subscription.state.js';

const given = deciderSpec(evolve);
const START = Date.parse('2027-01-31T10:00:00Z');
const END = Date.parse('2027-02-28T10:00:00Z');
const created = {
  type: 'SubscriptionCreated',
  interval: 'monthly',
  channel: 'alipay',
  firstPaymentId: 'p1',
  createdAt: '2027-01-31T10:00:00Z',
};
const pay = (paymentIntentId, now) => (s) =>
  applyOutcome(s, { paymentIntentId, status: 'succeeded' }, now);
const ask =
  (paymentIntentId, now, channel = 'alipay') =>
  (s) =>
    billOnRequest(s, { paymentIntentId, channel }, now);

/** The events of a subscription that those decisions have been made on. */
function history(terms, ...decisions) {
  const events = [{ ...created, ...terms }];
  for (const decide of decisions) events.push(...decide(given(...events).state()));
  return events;
}
const active = history({}, pay('p1', START));
const paidAhead = history({}, pay('p1', START), ask('p2', START), pay('p2', START));

it.each([
  ['daily', undefined, 6 * HOUR_MS],
  ['weekly', undefined, 2 * DAY_MS],
  ['monthly', undefined, 5 * DAY_MS],
  ['yearly', undefined, 14 * DAY_MS],
  ['yearly', 2, DAY_MS],
])('reminds once of a %s renewal after a trial of %s days', (interval, trialDays, leadMs) => {
  const events = history({ interval, trialDays }, pay('p1', START));
  const end = Date.parse(given(...events).state().period.endsAt);
  expect(dueAt(given(...events).state())).toBe(end - leadMs);
  given(...events)
    .when((s) => remind(s, end - leadMs - 1))
    .thenNothing();
  const reminded = given(...events)
    .when((s) => remind(s, end - leadMs))
    .thenEmits({ type: 'SubscriptionReminded' });
  expect([remind(reminded, end - 1), dueAt(reminded)]).toEqual([[], end]);
});

it('does not remind of a renewal that is cancelled, paid or due already', () => {
  given(...history({}, pay('p1', START), (s) => cancel(s, true, START)))
    .when((s) => remind(s, END - 1))
    .thenNothing();
  given(...paidAhead)
    .when((s) => remind(s, END - 1))
    .thenNothing();
  given(...active)
    .when((s) => remind(s, END))
    .thenNothing();
});

it('can be paid one period ahead, and again once that period has begun', () => {
  const state = given(...paidAhead).state();
  expect(state.period.endsAt).toBe('2027-03-31T10:00:00Z');
  expect(billRefusal(state, END - 1)?.code).toBe('invalid_state');
  expect(ask('p3', END)(state)).toMatchObject([{ type: 'SubscriptionBilledEarly' }]);
});

it.each(['p1', 'p2'])('keeps one of two paid periods when %s is refunded, once', (id) => {
  const shortened = given(...paidAhead)
    .when((s) => applyFullRefund(s, id, START))
    .thenEmits({ type: 'SubscriptionShortened', periodEndsAt: '2027-02-28T10:00:00Z' });
  expect([applyFullRefund(shortened, id, START), pay(id, START)(shortened)]).toEqual([[], []]);
});

it('ends when a period that was paid early is refunded after it has begun', () => {
  given(...paidAhead)
    .when((s) => applyFullRefund(s, 'p1', END))
    .thenNothing();
  given(...paidAhead)
    .when((s) => applyFullRefund(s, 'p2', END))
    .thenEmits({ type: 'SubscriptionCancelled' }, { status: 'cancelled' });
});

it('goes back to its trial when the first period, paid early, is refunded', () => {
  given(...history({ trialDays: 7 }, pay('p1', START), ask('p2', START), pay('p2', START)))
    .when((s) => applyFullRefund(s, 'p2', START))
    .thenEmits({ period: 0, periodEndsAt: '2027-02-07T10:00:00Z' });
});

it('can be resumed until the cancellation takes effect, unless its buyer is erased', () => {
  const cancelled = history({}, pay('p1', START), (s) => cancel(s, true, START, 'subscriber'));
  given(...cancelled)
    .when((s) => resume(s, 'subscriber', END - 1))
    .thenEmits({ type: 'SubscriptionResumed' });
  given(...cancelled)
    .when((s) => resume(s, 'subscriber', END))
    .thenRefused('invalid_state');
  given(...cancelled, { type: 'SubscriberErased', erasedAt: created.createdAt })
    .when((s) => resume(s, 'merchant', START))
    .thenRefused('invalid_state');
});

it('gives one period for each payment that is kept, whatever is done in between', () => {
  const step = fc.tuple(
    fc.constantFrom('wait', 'ask', 'wallet', 'pay', 'pay', 'lose', 'refund', 'cancel', 'resume'),
    fc.nat(20),
  );
  const property = fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (steps) => {
    let [state, now] = [given(...active).state(), START];
    const [bills, refunded] = [[] as string[], new Set<string>()];
    const apply = (events) => (state = events.reduce(evolve, state));
    const issue = (decide) => {
      const id = `b${bills.length}`;
      if (apply(decide(id)).openPaymentId === id) bills.push(id);
    };
    const lose = (paymentIntentId) =>
      apply(applyOutcome(state, { paymentIntentId, status: 'cancelled' }, now));
    for (const [action, n] of steps) {
      const some = bills.at(-1 - (n % 2));
      if (action === 'wait') now += n * DAY_MS;
      if (apply(endIfDue(state, now)).endedAt) return;
      if (action === 'ask') issue((id) => ask(id, now, state.channel)(state));
      if (action === 'wallet') issue((id) => ask(id, now, 'wechat')(state));
      if (action === 'pay' && some) apply(pay(some, now)(state));
      if (action === 'lose' && some) lose(some);
      if (action === 'cancel') apply(cancel(state, true, now, 'subscriber'));
      if (action === 'resume') apply(resume(state, 'subscriber', now));
      if (action === 'refund' && some && payingIds(state).includes(some)) {
        const events = applyFullRefund(state, some, now);
        if (events.length > 0) refunded.add(some);
        apply(events);
      }
      if (state.endedAt) return;
      if (unwantedPaymentId(state)) lose(state.openPaymentId);
      apply(remind(state, now));
      issue((id) => bill(state, id, now));
      const kept = state.countedPaymentIds.length - refunded.size;
      expect(state.period.endsAt).toBe(periodEnd(created.createdAt, 'monthly', kept));
      expect(dueAt(state)).toBeGreaterThan(now);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it.each([
  ['Ann+news+2@Shop.example', 'ann@shop.example'],
  ['a.n.n+x@googlemail.com', 'ann@gmail.com'],
  ['a.nn@shop.example', 'a.nn@shop.example'],
  ['+1@shop.example', '+1@shop.example'],
])('takes %s for the mailbox %s', (email, mailbox) => expect(mailboxOf(email)).toBe(mailbox));
