import type { EventIn, FieldsOf } from '#libs/contracts';
import { fundsHolderOf } from '#libs/domain/directory';
import { existing, Refusal, scopeOf, timestamp } from '#libs/kernel';
import type { Announced } from '#libs/runtime/event-sourcing';

export const WITHDRAWAL_STATUSES = ['requested', 'paid', 'cancelled'] as const;

export type WithdrawalEvent = EventIn<'withdrawal'>;

/** An instruction to the operator to pay the merchant. The gateway itself moves no money. */
export interface Withdrawal extends Announced {
  withdrawalId: string;
  status: (typeof WITHDRAWAL_STATUSES)[number];
  amount: number;
  currency: string;
  fundsHeldBy?: string;
  reference?: string;
  paidAt?: string;
  createdAt: string;
  updatedAt: string;
}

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

export function webhookType({ type }: WithdrawalEvent): string | undefined {
  if (type === 'WithdrawalRequested') return 'withdrawal.requested';
  if (type === 'WithdrawalCancelled') return 'withdrawal.cancelled';
  return type === 'WithdrawalPaid' ? 'withdrawal.paid' : undefined;
}

export function request(
  withdrawal: Withdrawal | undefined,
  reserved: FieldsOf<'WithdrawalReserved'>,
): WithdrawalEvent[] {
  if (withdrawal) return [];
  const { withdrawalId, amount, currency, fundsHeldBy, reservedAt: requestedAt } = reserved;
  return [
    {
      type: 'WithdrawalRequested',
      ...scopeOf(reserved),
      withdrawalId,
      amount,
      currency,
      fundsHeldBy,
      requestedAt,
    },
  ];
}

/** Release 0.1.0 made live withdrawals of money that had landed in the merchant's own account. */
export function warningOf(withdrawal: Withdrawal): string | undefined {
  if (fundsHolderOf(withdrawal) === 'operator' || withdrawal.status === 'cancelled')
    return undefined;
  const cause =
    "The operator never held this money: it landed in the merchant's own channel account.";
  return withdrawal.status === 'paid'
    ? `${cause} The merchant has had it twice, so it counts against their balance.`
    : `${cause} Paying this withdrawal would pay it twice, so the operator should cancel it.`;
}

export interface Payout {
  reference?: string;
  /** Despite the warning. */
  force?: boolean;
}

export function pay(
  withdrawal: Withdrawal,
  { reference, force }: Payout,
  now: number,
): WithdrawalEvent[] {
  if (withdrawal.status === 'paid') return [];
  if (withdrawal.status === 'cancelled')
    throw refusal(withdrawal, 'This withdrawal was cancelled.');
  const warning = warningOf(withdrawal);
  if (warning && !force) {
    throw refusal(
      withdrawal,
      `${warning} If you have already made the transfer, send force: true to record it.`,
    );
  }
  return [{ type: 'WithdrawalPaid', reference, paidAt: timestamp(now) }];
}

/** Money that the operator holds would only be withdrawn again at once. */
export function cancel(withdrawal: Withdrawal, now: number): WithdrawalEvent[] {
  if (withdrawal.status === 'cancelled') return [];
  if (withdrawal.status === 'paid') throw refusal(withdrawal, 'This withdrawal has been paid.');
  if (fundsHolderOf(withdrawal) === 'operator') {
    throw refusal(
      withdrawal,
      'You hold this money for the merchant, so its withdrawal cannot be cancelled.',
    );
  }
  return [{ type: 'WithdrawalCancelled', cancelledAt: timestamp(now) }];
}

function refusal({ status }: Withdrawal, message: string): Refusal {
  return new Refusal('invalid_state', message, { current_status: status });
}
