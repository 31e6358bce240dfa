import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import type { TestGateway } from './gateway.js';
import type { TestMerchant } from './merchant.js';

export const cny = (value: number) => ({ value, currency: 'CNY' });

let visitors = 0;
/** The gateway has to trust the loopback as a proxy. */
export const newVisitor = () => `198.19.${++visitors >> 8}.${visitors & 255}`;

/** Sells a file for 10.05 CNY, and a monthly plan with a trial for 20.00 CNY. */
export async function couponSeller(gateway: TestGateway, given?: TestMerchant) {
  const merchant = given ?? (await gateway.merchant());
  const { serviceId } = merchant;
  const { checksum } = await merchant.upload(randomBytes(100), 'ferns.pdf');
  const plan = { plan_id: 'monthly', name: 'Monthly', interval: 'monthly', trial_days: 7 };
  await merchant.ok('POST', '/v1/services', {
    id: serviceId,
    max_quantity: 5,
    payment_methods: { one_time: true, subscription: true },
    pricing: {
      one_time: [{ id: 'book', amount: 1005, currency: 'CNY' }],
      subscription: [{ ...plan, amount: 2000, currency: 'CNY' }],
    },
    fulfillment: {
      type: 'signed_url',
      goods: { type: 'application/pdf', checksum, ttl_seconds: 600 },
    },
  });
  const post =
    (route: string) =>
    (body: object, from = newVisitor()) =>
      gateway.anonymous.call(
        'POST',
        `/v1/payment-links/${serviceId}/${route}`,
        { price_id: 'book', ...body },
        { 'x-forwarded-for': from },
      );
  const buy = post('payments');
  const deliveriesOf = async ({ id }: any) =>
    (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
  return {
    merchant,
    serviceId,
    buy,
    quote: post('quotes'),
    deliveriesOf,
    coupon: (terms: object) => merchant.ok('POST', '/v1/coupons', { code: 'SALE', ...terms }),
    read: ({ id }: any) => merchant.ok('GET', `/v1/coupons/${id}`),
    pay: ({ id }: any) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`),
    async bought(body: object, from?: string) {
      const reply = await buy(body, from);
      expect(reply.status, JSON.stringify(reply.body)).toBe(201);
      return reply.body;
    },
    async mailTo(to: string) {
      const read = async () =>
        (await merchant.ok('GET', '/v1/sandbox/mail')).data.filter((mail: any) => mail.to === to);
      await expect.poll(read).not.toEqual([]);
      return (await read())[0];
    },
  };
}

/** Why the coupon was refused, or else the reply's status or error. */
export function verdict({ status, body }: { status: number; body: any }): string {
  return body.error?.details?.reason ?? body.error?.code ?? String(status);
}
