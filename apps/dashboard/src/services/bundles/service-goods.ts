import type { Schemas } from '#libs/sdk/api-types';

export type Block = Schemas['FulfillmentBlock'];

type Pricing = Schemas['Pricing'];

interface Stocked {
  fulfillment?: Block;
  pricing: Pricing;
}

/** What a service delivers, as its merchant thinks of it. */
export interface ServiceGoods {
  /** For every offer that has none of its own. Empty if the merchant's server delivers. */
  shared: Block[];
  /** By the id of each price and plan. Empty if it has none of its own. */
  own: Map<string, Block[]>;
}

export function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/** The inverse of `withGoods`. */
export function goodsOf({ fulfillment, pricing }: Stocked): ServiceGoods {
  const { one_time = [], subscription = [] } = pricing;
  const listed = [
    ...one_time.map(({ id = '', fulfillments = [] }) => [id, fulfillments] as const),
    ...subscription.map(({ plan_id, fulfillments = [] }) => [plan_id, fulfillments] as const),
  ];
  const bundles = listed.map(([, blocks]) => blocks).sort((a, b) => a.length - b.length);
  const bundle = bundles.find((blocks) => blocks.length > 1 && isSame(blocks[0], fulfillment));
  if (!bundle || bundles[0]?.length === 0)
    return { shared: fulfillment ? [fulfillment] : [], own: new Map(listed) };
  return {
    shared: bundle,
    own: new Map(listed.map(([id, blocks]) => [id, isSame(blocks, bundle) ? [] : blocks])),
  };
}

/**
 * A service holds one block, so a shared bundle is written on each offer. Its first block stays on
 * the service, for payments that are made by API at no listed price.
 */
export function withGoods(
  { one_time = [], subscription = [] }: Pricing,
  { shared, own }: ServiceGoods,
): Required<Stocked> {
  function blocksOf(id = ''): Block[] {
    const blocks = own.get(id) ?? [];
    return blocks.length === 0 && shared.length > 1 ? shared : blocks;
  }
  return {
    fulfillment: shared[0] ?? { type: 'none' },
    pricing: {
      one_time: one_time.map((price) => ({ ...price, fulfillments: blocksOf(price.id) })),
      subscription: subscription.map((plan) => ({ ...plan, fulfillments: blocksOf(plan.plan_id) })),
    },
  };
}

export function deliveredFor(id: string, { shared, own }: ServiceGoods): Block[] {
  const blocks = own.get(id) ?? [];
  return blocks.length > 0 ? blocks : shared;
}

/** A block that several offers have comes once for each. */
export function allBlocksOf(service: Stocked): Block[] {
  const { shared, own } = goodsOf(service);
  return [shared, ...own.values()].flat();
}

/** An offer that only one side lists is a change of prices, and not of goods. */
export function areGoodsChanged(before: ServiceGoods, after: ServiceGoods): boolean {
  return (
    !isSame(before.shared, after.shared) ||
    [...after.own].some(([id, blocks]) => !isSame(before.own.get(id) ?? blocks, blocks))
  );
}

/** Offer by offer: mine where I changed them, and otherwise theirs. */
export function mergeGoods(
  opened: ServiceGoods,
  mine: ServiceGoods,
  theirs: ServiceGoods,
): ServiceGoods {
  const chosen = [...mine.own].filter(
    ([id, blocks]) => !theirs.own.has(id) || !isSame(blocks, opened.own.get(id)),
  );
  return {
    shared: isSame(mine.shared, opened.shared) ? theirs.shared : mine.shared,
    own: new Map([...theirs.own, ...chosen]),
  };
}
