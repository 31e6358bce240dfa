import type { TestMerchant } from '../../harness/index.js';

export async function useCoupons(shop: TestMerchant) {
  const { id } = await shop.ok('POST', '/v1/coupons', { code: 'SPRING', percent_off: 12.5 });
  await shop.ok('PATCH', `/v1/coupons/${id}`, { max_redemptions: 1 });
  await shop.paidPayment({ coupon: 'spring' });
  await shop.receiver.waitFor('coupon.used_up', id);
  await shop.ok('POST', `/v1/coupons/${id}/end`);

  await shop.ok('POST', '/v1/coupons', {
    code: 'REVIEW',
    amount_off: { value: 699, currency: 'CNY' },
  });
  const copy = await shop.createPayment({ coupon: 'REVIEW' });
  const refund = await shop.ok('POST', '/v1/refunds', { payment_intent_id: copy.id });
  await shop.receiver.waitFor('refund.succeeded', refund.id);
}
