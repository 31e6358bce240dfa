import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';
import { newCoupon, sampleManifest } from '../../harness/samples.js';

export async function coupons({ merchant }: SeedData): Promise<Plan['samples']> {
  const [kept, toEnd] = [await newCoupon(merchant), await newCoupon(merchant)];
  const manifest = { ...sampleManifest(merchant), name: 'With a coupon' };
  const { id } = await merchant.ok('POST', '/v1/services', manifest);
  await merchant.ok('PATCH', `/v1/services/${id}/activate`);
  return {
    createCoupon: [{ body: { code: 'FUZZED', percent_off: 10 } }],
    getCoupon: [{ path: { id: kept.id } }],
    updateCoupon: [{ path: { id: kept.id }, body: { max_redemptions: 5 } }],
    endCoupon: [{ path: { id: toEnd.id } }],
    quotePurchase: [{ path: { id }, body: { price_id: 'plan_starter', coupon: kept.code } }],
  };
}
