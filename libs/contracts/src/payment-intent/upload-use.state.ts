import { type Scope, scopeKey } from '#libs/kernel';
import { type GoodsUse, uploadsOf, usersIndex } from '../crypto-worker/upload-use.js';
import { blocksOf } from '../delivery/promised.js';
import { isFullyRefunded, type Payment, PAYMENT_FOLD } from './payment.state.js';

/** payment-intent runs this read model. Others read its indexes of uploads, buyers and services. */
export const PAYMENTS_READ_MODEL = { name: 'payments', version: 3, fold: PAYMENT_FOLD };

export function serviceIndex(owner: Scope, serviceId: string, status = '*', channel = '*'): string {
  return `${scopeKey(owner)}:service:${serviceId}:${status}:${channel}`;
}

/** Payments that have succeeded, whose delivery may not exist yet. */
export function paidIndex(goods: string): string {
  return `paid:${goods}`;
}

export function uploadUsesOf(payment: Payment): GoodsUse[] {
  const { status, createdAt, succeededAt } = payment;
  return uploadsOf(payment, blocksOf(payment)).flatMap((goods): GoodsUse[] => {
    if (status === 'pending') return [{ index: usersIndex(goods), score: Date.parse(createdAt) }];
    if (!succeededAt || isFullyRefunded(payment)) return [];
    // No event of the payment says that its delivery has come to exist.
    return [{ index: paidIndex(goods), score: Date.parse(succeededAt), leavesWithDocument: true }];
  });
}
