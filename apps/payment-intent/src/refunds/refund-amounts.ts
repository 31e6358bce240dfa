import { amountRefunded, type Payment, type Refund } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { convert, describeMoney } from '#libs/money';

function sum(refunds: Refund[], amountOf: (refund: Refund) => number | undefined): number {
  return refunds.reduce((total, refund) => total + (amountOf(refund) ?? 0), 0);
}

/** Refunds under way count too, or two at once could exceed the payment. */
function notFailed({ refunds }: Payment): Refund[] {
  return refunds.filter(({ status }) => status !== 'failed');
}

export function amountRefundable(payment: Payment): number {
  return payment.amount - sum(notFailed(payment), ({ amount }) => amount);
}

/**
 * What the channel gives back for a new refund of a converted payment. The running total is converted,
 * and not each part, so that rounding cannot leave a remainder.
 */
export function chargedShare(payment: Payment, amount: number): number | undefined {
  const { charged, currency } = payment;
  if (!charged) return undefined;
  const total = payment.amount - amountRefundable(payment) + amount;
  const converted = convert({ value: total, currency }, charged.currency, charged.rate).value;
  // No channel refunds nothing, so one minor unit is kept for the refund that completes it.
  const due = total === payment.amount ? charged.amount : Math.min(converted, charged.amount - 1);
  const share = due - sum(notFailed(payment), ({ chargedAmount }) => chargedAmount);
  if (share >= 1) return share;
  const least = describeMoney({ value: 1, currency: charged.currency });
  const message = `amount.value is too small: the payer was charged in ${charged.currency}, and would get back less than ${least}. Refund more, or all that is left.`;
  throw new Refusal('invalid_request', message, { field: 'amount.value' });
}

/** What a refund that succeeds now takes from the settlement, likewise by the running total. */
export function settledShare(payment: Payment, { amount, chargedAmount }: Refund): number {
  const { currency, charged, settlementCurrency, settlementRate, refunds } = payment;
  if (chargedAmount !== undefined && charged?.currency === settlementCurrency) return chargedAmount;
  const refunded = { value: amountRefunded(payment) + amount, currency };
  const settled = convert(refunded, settlementCurrency, settlementRate).value;
  return settled - sum(refunds, ({ settlementAmount }) => settlementAmount);
}
