import { type FieldsOf, fundsHolderOf } from '#libs/contracts';
import { Refusal, scopeOf, timestamp } from '#libs/kernel';
import type { Withdrawal, WithdrawalEvent } from './withdrawal.state.js';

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

interface Payout {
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

/** Refused if the operator holds the money, since it would be withdrawn again at once. */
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
