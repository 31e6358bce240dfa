import type { DeliveryItem } from '#libs/contracts';

/**
 * Names what the handler is asked for. It stays the same after a call that failed, which may have
 * issued keys all the same, and changes after an answer, which the handler would only repeat.
 */
export function requestKeyOf(deliveryId: string, { number, topUp }: DeliveryItem): string {
  return `${deliveryId}:${number}${topUp ? `:${topUp.answers}` : ''}`;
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
