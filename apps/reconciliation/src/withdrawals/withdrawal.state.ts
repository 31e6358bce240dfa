import { type EventIn, foldOf } from '#libs/contracts';
import { existing, type Scope } from '#libs/kernel';

export const WITHDRAWAL_STATUSES = ['requested', 'paid', 'cancelled'] as const;

export type WithdrawalEvent = EventIn<'withdrawal'>;

/** An instruction to the operator to pay the merchant. The gateway itself moves no money. */
export interface Withdrawal extends Scope {
  withdrawalId: string;
  status: (typeof WITHDRAWAL_STATUSES)[number];
  amount: number;
  currency: string;
  fundsHeldBy?: string;
  reference?: string;
  paidAt?: string;
  /** Empty: its webhooks concern the whole account. */
  serviceId: string;
  webhookCount: number;
  createdAt: string;
  updatedAt: string;
}

export const WITHDRAWAL_FOLD = foldOf('withdrawal', evolve);

export function evolve(withdrawal: Withdrawal | undefined, event: WithdrawalEvent): Withdrawal {
  switch (event.type) {
    case 'WithdrawalRequested': {
      const { type, requestedAt, ...fields } = event;
      const times = { createdAt: requestedAt, updatedAt: requestedAt };
      return { ...fields, ...times, status: 'requested', serviceId: '', webhookCount: 0 };
    }
    case 'WithdrawalPaid': {
      const { reference, paidAt } = event;
      return { ...existing(withdrawal), status: 'paid', reference, paidAt, updatedAt: paidAt };
    }
    case 'WithdrawalCancelled':
      return { ...existing(withdrawal), status: 'cancelled', updatedAt: event.cancelledAt };
    case 'WebhookRaised':
      return { ...existing(withdrawal), webhookCount: existing(withdrawal).webhookCount + 1 };
  }
}
