import type { Delivery } from '../gateway/api.js';

/** A place on the page. A promised delivery has one before it exists. */
export interface Part {
  key: string;
  delivery?: Delivery;
}

/** What came with the payment: the promised deliveries in their blocks' order, then the seller's own. */
export function partsOf(deliveries: Delivery[], promised: number): Part[] {
  const firsts = firstOfEach(deliveries).filter(({ edition_id }) => !edition_id);
  const part = (key: string, first?: Delivery): Part => ({
    key,
    delivery: first && newestOf(first, deliveries),
  });
  // Only the parts of a bundle are numbered.
  const blocks =
    promised === 1
      ? [firsts[0]]
      : Array.from({ length: promised }, (_, at) =>
          firsts.find(({ fulfillment_index }) => fulfillment_index === at),
        );
  return [
    ...blocks.map((first, at) => part(`block ${at}`, first)),
    ...firsts.filter((first) => !blocks.includes(first)).map((first) => part(first.id, first)),
  ];
}

/** Newest first. */
export function editionsOf(deliveries: Delivery[]): Delivery[] {
  return firstOfEach(deliveries)
    .filter(({ edition_id }) => edition_id)
    .map((first) => newestOf(first, deliveries))
    .reverse();
}

function firstOfEach(deliveries: Delivery[]): Delivery[] {
  return deliveries.filter(({ id }) => !deliveries.some(({ reissued_as }) => reissued_as === id));
}

/** A reissue takes the place of the delivery that it replaces. */
function newestOf(delivery: Delivery, deliveries: Delivery[]): Delivery {
  const next = deliveries.find(({ id }) => id === delivery.reissued_as);
  return next ? newestOf(next, deliveries) : delivery;
}
