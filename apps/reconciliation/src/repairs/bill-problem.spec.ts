import { expect, it } from 'vitest';
import { MAX_FETCH_TRIES, recordFetch, requestFetch } from '../bills/bill.decider.js';
import { evolve } from '../bills/bill.state.js';
import { billProblem, dismissBill, retryBill } from './bill-problem.js';

const AT = '2026-05-28T02:00:00Z';
const NOW = Date.parse(AT);
const identity = { merchantId: 'm_1', livemode: true, channel: 'wechat', date: '2026-05-27' };
const after = (bill: any, events: any[]) => events.reduce(evolve, bill);

function tried(times: number) {
  let bill = after(undefined, requestFetch(undefined, identity, NOW));
  for (let n = 0; n < times; n++)
    bill = after(bill, recordFetch(bill, { outcome: 'not_yet' }, NOW));
  return bill;
}

it('lists a bill that was never fetched once the gateway has given up', () => {
  expect(billProblem(tried(MAX_FETCH_TRIES - 1))).toBeUndefined();
  expect(billProblem(tried(MAX_FETCH_TRIES))).toMatchObject({
    kind: 'unmatched_bill',
    subject: 'wechat 2026-05-27',
    reason: 'not_fetched',
    since: AT,
  });
});

it('fetches it again once, however often that is asked', () => {
  const bill = tried(MAX_FETCH_TRIES);
  const events = retryBill(bill, NOW);
  expect(events).toEqual([{ type: 'BillFetchRequested', requestedAt: AT }]);
  expect(retryBill(after(bill, events), NOW)).toEqual([]);
});

it('takes it off the list when it is dismissed', () => {
  const bill = tried(MAX_FETCH_TRIES);
  expect(billProblem(after(bill, dismissBill(bill, 'rep_1', NOW)))).toBeUndefined();
});
