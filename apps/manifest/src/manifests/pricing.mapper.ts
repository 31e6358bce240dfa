import { type Bundle, type Manifest, withPriceIds } from '#libs/contracts';
import type { Blocks, FulfillmentBlock } from '#libs/domain/fulfillment';
import type { Scope } from '#libs/kernel';
import type { Pricing } from './pricing.dto.js';
import type { Changes } from './terms.js';

export async function pricingFrom(
  { one_time, cumulative, subscription }: Pricing,
  owner: Scope,
  blocks: Blocks,
): Promise<Pick<Changes, 'oneTimePrices' | 'cumulativePrices' | 'plans'>> {
  const bundleOf = async (
    given: FulfillmentBlock[] | undefined,
    price: string,
  ): Promise<Bundle | undefined> =>
    given && blocks.acceptBundle(owner, given, `pricing.${price}.fulfillments`);
  const oneTimePrices =
    one_time &&
    (await Promise.all(
      one_time.map(async ({ fulfillments, ...price }, at) => ({
        ...price,
        bundle: await bundleOf(fulfillments, `one_time.${at}`),
      })),
    ));
  const plans =
    subscription &&
    (await Promise.all(
      subscription.map(async ({ plan_id, trial_days, fulfillments, ...plan }, at) => ({
        planId: plan_id,
        ...plan,
        trialDays: trial_days,
        bundle: await bundleOf(fulfillments, `subscription.${at}`),
      })),
    ));
  return { oneTimePrices, cumulativePrices: cumulative, plans };
}

/** Without `blocks`, it leaves out what the prices deliver. */
export function presentPricing(manifest: Manifest, blocks?: Blocks): Pricing {
  const present = (bundle: Bundle | undefined): FulfillmentBlock[] | undefined =>
    blocks && bundle?.blocks.map((block) => blocks.present(manifest, block));
  return {
    one_time: withPriceIds(manifest.oneTimePrices).map(({ bundle, ...price }) => ({
      ...price,
      fulfillments: present(bundle),
    })),
    cumulative: manifest.cumulativePrices,
    subscription: manifest.plans.map(({ planId, trialDays, bundle, ...plan }) => ({
      plan_id: planId,
      ...plan,
      trial_days: trialDays,
      fulfillments: present(bundle),
    })),
  };
}
