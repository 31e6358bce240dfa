import { type AccountEvent, ACCOUNTS, type Accounts } from '#libs/channels';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { dueAt } from './bill.decider.js';
import { type Bill, type BillEvent, evolve } from './bill.state.js';

export const BILLS: Projection<Bill, BillEvent> = {
  name: 'bills',
  fold: { category: 'bill', evolve },
  indexes: (bill) =>
    [billIndex(bill), billIndex(bill, bill.channel)].map((index) => ({
      index,
      score: Date.parse(bill.date),
    })),
  timer: { lane: scopeKey, dueAt },
};

/** Wakes when a merchant's accounts change. From then on the job says when to come back. */
export const BILL_SCHEDULE: Projection<Accounts, AccountEvent> = {
  name: 'bill-schedule',
  fold: ACCOUNTS,
  timer: {
    lane: ({ merchantId }) => merchantId,
    dueAt: ({ accounts }) => {
      const active = accounts.findLast(({ removedAt }) => !removedAt);
      return active && Date.parse(active.updatedAt);
    },
  },
};

export function billIndex(owner: Scope, channel = 'all'): string {
  return `${scopeKey(owner)}:${channel}`;
}
