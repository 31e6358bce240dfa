import { type Scope, scopeKey } from '#libs/kernel';
import type { IndexEntry, Projection } from '#libs/runtime/event-sourcing';
import { type Withdrawal, WITHDRAWAL_FOLD, type WithdrawalEvent } from './withdrawal.state.js';

export const WITHDRAWALS: Projection<Withdrawal, WithdrawalEvent> = {
  name: 'withdrawals',
  fold: WITHDRAWAL_FOLD,
  indexes,
};

export function merchantIndex(owner: Scope, status = 'all'): string {
  return `${scopeKey(owner)}:${status}`;
}

export function operatorIndex(livemode: boolean, status = 'all'): string {
  return `operator.${livemode ? 'live' : 'test'}:${status}`;
}

/** Lists a withdrawal once for each of its ledger entries. */
export function stepsIndex(owner: Scope): string {
  return `${scopeKey(owner)}:steps`;
}

function indexes(withdrawal: Withdrawal): IndexEntry[] {
  const { livemode, status, createdAt, updatedAt } = withdrawal;
  const score = Date.parse(createdAt);
  const steps = stepsIndex(withdrawal);
  return [
    { index: merchantIndex(withdrawal), score },
    { index: merchantIndex(withdrawal, status), score },
    { index: operatorIndex(livemode), score },
    { index: operatorIndex(livemode, status), score },
    // Parts break ties, and `paid` or `cancelled` is the later step even within one second.
    { index: steps, part: 'asked', score },
    ...(status === 'requested'
      ? []
      : [{ index: steps, part: status, score: Date.parse(updatedAt) }]),
  ];
}
