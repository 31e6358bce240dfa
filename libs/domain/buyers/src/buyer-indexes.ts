import type { Payment } from '#libs/contracts';
import { type Scope, scopeKey } from '#libs/kernel';
import { plainTerm, searchedValues } from './search-terms.js';

/** Kept apart, so that unpaid payments, which anyone can start, cannot bury a buyer's purchases. */
export const BUYER_STANDINGS = ['paid', 'unpaid'] as const;

export function buyerIndex(
  owner: Scope,
  buyerKeyId: string,
  standing: (typeof BUYER_STANDINGS)[number],
): string {
  return `${scopeKey(owner)}:buyer:${buyerKeyId}:${standing}`;
}

/** In the `deliveries` read model: those that the merchant asked for, which may name a buyer themselves. */
export function recipientIndex(owner: Scope, buyerKeyId: string): string {
  return `${scopeKey(owner)}:buyer:${buyerKeyId}`;
}

export function termIndex(owner: Scope, term: string): string {
  return `${scopeKey(owner)}:term:${term}`;
}

/** The indexes of the `payments` read model through which a payment is found. */
export function searchIndexesOf(payment: Payment): string[] {
  const { buyerKeyId, searchTerms, channelTransactionId, unexpectedMoney, status } = payment;
  const transactionIds = [channelTransactionId, ...unexpectedMoney.map((m) => m.transactionId)];
  const inClear = [...searchedValues(payment), ...transactionIds.filter((id) => id !== undefined)];
  const terms = new Set([...(searchTerms?.split(' ') ?? []), ...inClear.map(plainTerm)]);
  const indexes = [...terms].map((term) => termIndex(payment, term));
  if (buyerKeyId === undefined) return indexes;
  return [...indexes, buyerIndex(payment, buyerKeyId, status === 'succeeded' ? 'paid' : 'unpaid')];
}
