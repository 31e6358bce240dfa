import { type Delivery, type DeliveryItem, originalIdOf } from '#libs/contracts';

/**
 * Names what the handler is asked for. It stays the same after a call that failed, which may have
 * issued keys all the same, and changes after an answer, which the handler would only repeat.
 * A reissue does not change it.
 */
export function requestKeyOf(delivery: Delivery, { number, topUp }: DeliveryItem): string {
  return `${originalIdOf(delivery)}:${number}${topUp ? `:${topUp.answers}` : ''}`;
}

export function callIdOf(deliveryId: string, { number, round }: DeliveryItem): string {
  return `${deliveryId}_${number}_${round}`;
}

/** How many fewer deliverables than its quantity the item has got. */
export function shortfallOf(
  { quantity }: DeliveryItem,
  count: number | undefined,
): number | undefined {
  return count !== undefined && count < quantity ? quantity - count : undefined;
}
