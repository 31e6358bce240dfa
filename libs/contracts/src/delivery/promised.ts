import { derivedId } from '#libs/kernel';
import type { Bundle, Fulfillment } from '../catalogue.js';

/** What the gateway delivers by itself: a price's bundle, or else the service's one block. */
export interface Promised {
  fulfillment?: Fulfillment;
  bundle?: Bundle;
}

export function blocksOf({ fulfillment, bundle }: Promised): Fulfillment[] {
  return bundle?.blocks ?? (fulfillment ? [fulfillment] : []);
}

/** The id follows from the payment's, so each block is delivered once. */
export function promisedDeliveryId(paymentId: string, block = 0): string {
  return derivedId('del', block === 0 ? { fulfils: paymentId } : { fulfils: paymentId, block });
}

/** In the order of the blocks. */
export function promisedDeliveryIds(payment: Promised & { paymentIntentId: string }): string[] {
  return blocksOf(payment).map((_, block) => promisedDeliveryId(payment.paymentIntentId, block));
}

/** False for one that the merchant asked for, an edition and a reissue. */
export function isPromised(delivery: { id: string; paymentId: string; block?: number }): boolean {
  return delivery.id === promisedDeliveryId(delivery.paymentId, delivery.block);
}
