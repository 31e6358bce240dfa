import type { Delivery, DeliveryEvent } from '#libs/contracts';
import { timestamp } from '#libs/kernel';

export function eraseRecipient({ erasedAt }: Delivery, now: number): DeliveryEvent[] {
  return erasedAt ? [] : [{ type: 'RecipientErased', erasedAt: timestamp(now) }];
}
