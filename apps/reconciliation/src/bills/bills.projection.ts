import {
  CHANNEL_ACCOUNTS_FOLD,
  type ChannelAccountEvent,
  type ChannelAccounts,
} from '#libs/contracts';
import { withProblems } from '#libs/domain/problems';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { billProblem } from '../repairs/bill-problem.js';
import { dueAt } from './bill.decider.js';
import { type Bill, BILL_FOLD, type BillEvent } from './bill.state.js';

const FIRST_VERSION: Projection<Bill, BillEvent> = {
  name: 'bills',
  fold: BILL_FOLD,
  indexes: (bill) =>
    [billIndex(bill), billIndex(bill, bill.channel)].map((index) => ({
      index,
      score: Date.parse(bill.date),
    })),
  timer: { lane: scopeKey, dueAt },
};

export const BILLS: Projection<Bill, BillEvent> = withProblems(
  { ...FIRST_VERSION, version: 2, previous: FIRST_VERSION },
  { kinds: ['unmatched_bill'], of: billProblem },
);

/** Wakes when a merchant's accounts change. From then on the job says when to come back. */
export const BILL_SCHEDULE: Projection<ChannelAccounts, ChannelAccountEvent> = {
  name: 'bill-schedule',
  fold: CHANNEL_ACCOUNTS_FOLD,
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
