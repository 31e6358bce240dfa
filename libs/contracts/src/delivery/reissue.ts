import { derivedId } from '#libs/kernel';
import type { EventOf, FieldsOf } from '../catalogue.js';

export type Reissue = NonNullable<EventOf<'DeliveryCreated'>['reissue']>;
export type Replacement = FieldsOf<'DeliveryReissued'>;

interface Chained {
  id: string;
  reissue?: Reissue;
}

/** Two taps, or two replicas, arrive at the same id, and so make one delivery. */
export function successorIdOf(deliveryId: string): string {
  return derivedId('del', { reissues: deliveryId });
}

export function originalIdOf({ id, reissue }: Chained): string {
  return reissue?.originalId ?? id;
}

/** The ids of the delivery and of all that it replaces, oldest first. */
export function lineageOf(delivery: Chained): string[] {
  let id = originalIdOf(delivery);
  const later = Array.from(
    { length: delivery.reissue?.number ?? 0 },
    () => (id = successorIdOf(id)),
  );
  return [originalIdOf(delivery), ...later];
}
