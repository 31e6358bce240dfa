import {
  BILLABLE_PAYMENT_FOLD,
  type BillableEntry,
  type BillablePayment,
  type PaymentEvent,
} from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import type { Projection } from '#libs/runtime/event-sourcing';
import { partOf } from '../../ledger/rows.js';

export type SettledEntry = BillableEntry & { settledAt: string };

/** Unlike the ledger, it uses the channel's times, and includes unpaid payments and open refunds. */
export const BILLABLE: Projection<BillablePayment, PaymentEvent> = {
  name: 'billable',
  fold: BILLABLE_PAYMENT_FOLD,
  indexes: (payment) =>
    payment.entries.filter(isExpected).map((entry) => ({
      index: channelIndex(payment),
      part: partOf(entry),
      score: Date.parse(entry.settledAt),
    })),
};

export function channelIndex(owner: Scope & { channel: string }): string {
  return `${scopeKey(owner)}:${owner.channel}`;
}

function isExpected(entry: BillableEntry): entry is SettledEntry {
  return entry.settledAt !== undefined && !entry.isManual;
}
