import {
  type Deliverables,
  type Delivery,
  DELIVERY_FOLD,
  type DeliveryEvent,
} from '#libs/contracts';
import { timestamp } from '#libs/kernel';
import { type Settlement, settleOrder } from '../dynamic/order.decider.js';

export interface KeyChange {
  /** Counts from 1. */
  item: number;
  /** The key's place among the deliverables, from 0. */
  index: number;
  /** Of the deliverables that have the bad key. */
  checksum: string;
  deliverables: Deliverables;
}

/** Gives the item its new keys under a new receipt. Nothing, if the delivery has moved on. */
export function changeKeys(
  delivery: Delivery,
  { item, index, checksum, deliverables }: KeyChange,
  settlement: Settlement,
): DeliveryEvent[] {
  const { status, replacement, items } = delivery;
  if (replacement || (status !== 'delivered' && status !== 'confirmed')) return [];
  if (items[item - 1]?.deliverables?.checksum !== checksum) return [];
  const earlier = items[item - 1]?.replaced?.indexes ?? [];
  const replaced = { indexes: [...new Set([...earlier, index])] };
  const completedAt = timestamp(settlement.now);
  const event = {
    type: 'ItemCompleted',
    item,
    deliverables,
    replacesKey: true,
    replaced,
    completedAt,
  } as const;
  return [event, ...settleOrder(DELIVERY_FOLD.evolve(delivery, event), settlement)];
}
