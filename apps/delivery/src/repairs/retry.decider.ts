import type { Delivery, DeliveryEvent, Payment } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { retryItems } from '../dynamic/order.decider.js';
import { deliveryProblem, failedItemsOf } from './problems.js';

/**
 * False if the merchant has delivered the same goods since. It refuses where only the merchant
 * knows whether the buyer has been made whole.
 */
export function isStillOwed(failed: Delivery, payment: Payment, ofPayment: Delivery[]): boolean {
  const later = ofPayment.filter((other) => mayReplace(other, failed));
  if (later.some((other) => goodsOf(other) === goodsOf(failed))) return false;
  if (later.length > 0) throw onlyMerchantKnows('made another delivery, of other goods');
  if (payment.refunds.some(({ status }) => status !== 'failed')) {
    throw onlyMerchantKnows('made a refund');
  }
  return true;
}

export function retryFailedItems(delivery: Delivery, now: number): DeliveryEvent[] {
  if (!deliveryProblem(delivery)) return [];
  return failedItemsOf(delivery).flatMap(({ number }) => retryItems(delivery, number, now));
}

function mayReplace(other: Delivery, failed: Delivery): boolean {
  return (
    other.createdAt >= failed.createdAt &&
    other.id !== failed.id &&
    !other.replacement &&
    other.status !== 'failed' &&
    other.status !== 'revoked' &&
    // A bundle's other blocks, and a new edition, are other goods.
    other.block === undefined &&
    other.editionId === undefined
  );
}

function goodsOf({ checksum, items }: Delivery): string {
  return JSON.stringify([
    checksum,
    items.map(({ productId, variantId }) => [productId, variantId]),
  ]);
}

function onlyMerchantKnows(deed: string): Refusal {
  const message = `For this payment the merchant has ${deed}, which may stand for these goods. Hand it over, or dismiss it.`;
  return new Refusal('invalid_state', message);
}
