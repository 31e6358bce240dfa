import { expect } from 'vitest';
import { Api } from './api.js';
import type { TestGateway } from './gateway.js';
import { newImage, png } from './images.js';
import { numberedKeys, TestPool } from './key-pools.js';

export const BOOKS = { 'ferns.pdf': 'Ferns, as a PDF.', 'ferns.epub': 'Ferns, as an EPUB.' };
export const POOL_KEYS = numberedKeys(20, 'POOLED-SECRET');

/** One price delivers two files, a pool's key and a licence. It has a cover, and a coupon for two. */
export async function bundleShop(gateway: TestGateway) {
  const merchant = await gateway.merchant();
  const { serviceId } = merchant;
  const pool = await TestPool.create(merchant, POOL_KEYS, { low_stock_threshold: 0 });
  const image = await newImage(merchant);
  await merchant.ok('PUT', '/v1/merchant/shop', { description: 'Ferns.', logo_id: image.id });
  const fulfillments: object[] = [];
  for (const [filename, text] of Object.entries(BOOKS)) {
    const { checksum } = await merchant.upload(Buffer.from(text), filename);
    fulfillments.push({ goods: { type: 'application/pdf', checksum, ttl_seconds: 3600 } });
  }
  fulfillments.push(
    { type: 'keys', pool_id: pool.id, name: 'Game' },
    { type: 'license', max_activations: 1, name: 'Editor' },
  );
  await merchant.ok('POST', '/v1/services', {
    id: serviceId,
    cover_id: image.id,
    max_quantity: 5,
    pricing: { one_time: [{ id: 'all', amount: 1000, currency: 'CNY', fulfillments }] },
  });
  const terms = { code: 'HALF', percent_off: 50, max_redemptions: 2 };
  const coupon = await merchant.ok('POST', '/v1/coupons', terms);

  /** `at` is the gateway that has the shop now. */
  async function buy(fields: object = {}, at = gateway) {
    const seller = new Api(at, merchant.token);
    const order = { channel: 'alipay', ...fields };
    const payment = await at.anonymous.ok('POST', `/v1/payment-links/${serviceId}/payments`, order);
    await seller.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
    const list = async () =>
      (await seller.ok('GET', `/v1/payment-intents/${payment.id}/deliveries`)).data.toReversed();
    const statuses = ['ready', 'ready', 'delivered', 'delivered'];
    await expect.poll(list).toMatchObject(statuses.map((status) => ({ status })));
    const ids: string[] = (await list()).map(({ id }: any) => id);
    const linesOf = async (id: string): Promise<string[]> =>
      (await seller.ok('GET', `/v1/deliveries/${id}`)).items[0].deliverables;
    return { payment, ids, keys: await linesOf(ids[2]!), licenses: await linesOf(ids[3]!) };
  }

  /** Uses the coupon's first redemption, the first key, and the licence's one seat. */
  async function firstSale(fields: object = {}) {
    const sale = await buy({ coupon: 'HALF', ...fields });
    const key = sale.licenses[0]!;
    await merchant.ok('POST', '/v1/licenses/activate', { key, instance: 'Fern desk' });
    await expect
      .poll(() => merchant.ok('GET', `/v1/coupons/${coupon.id}`))
      .toMatchObject({ times_redeemed: 1 });
    const { id: licenseId } = await merchant.ok('POST', '/v1/licenses/find', { key });
    return { ...sale, licenseId: licenseId as string };
  }

  /** The first sale is still there, once, and the next one follows from it. */
  async function expectToGoOn(first: Awaited<ReturnType<typeof firstSale>>, at = gateway) {
    const seller = new Api(at, merchant.token);
    const listed = async (path: string) => (await seller.call('GET', path)).body.data;
    await expect.poll(() => listed('/v1/key-pools')).toMatchObject([{ sold: 1, available: 19 }]);
    await expect.poll(() => listed('/v1/coupons')).toMatchObject([{ times_redeemed: 1 }]);
    await expect.poll(() => listed('/v1/licenses')).toMatchObject([{ id: first.licenseId }]);
    expect(await seller.ok('POST', `${pool.path}/keys/find`, { key: POOL_KEYS[0] })).toMatchObject({
      payment_intent_id: first.payment.id,
    });
    const again = Buffer.from(POOL_KEYS.join('\n'));
    expect(await seller.ok('POST', `${pool.path}/keys`, again)).toMatchObject({ added: 0 });
    const activate = async (instance: string) =>
      (await seller.call('POST', '/v1/licenses/activate', { key: first.licenses[0], instance }))
        .status;
    expect([await activate('Fern desk'), await activate('Laptop')]).toEqual([200, 409]);
    const cover = await fetch(at.relocate(image.url));
    expect(Buffer.from(await cover.arrayBuffer())).toEqual(png());

    const second = await buy({ coupon: 'HALF' }, at);
    expect(second.keys).toEqual([POOL_KEYS[1]]);
    expect(second.licenses).not.toEqual(first.licenses);
    await expect.poll(() => listed('/v1/coupons')).toMatchObject([{ status: 'used_up' }]);
    return second;
  }

  return { merchant, pool, image, coupon, buy, firstSale, expectToGoOn };
}
