import type { Schemas } from '#libs/sdk/api-types';

type Delivery = Pick<Schemas['DeliveryView'], 'fulfillment_index'>;

/** In the order that the merchant listed the goods. Those made by API follow, and ties keep their order. */
export function inBundleOrder<One extends Delivery>(deliveries: One[]): One[] {
  const place = ({ fulfillment_index }: One): number =>
    fulfillment_index ?? Number.MAX_SAFE_INTEGER;
  return deliveries.toSorted((a, b) => place(a) - place(b));
}
