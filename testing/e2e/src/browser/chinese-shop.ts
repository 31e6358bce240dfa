import { randomBytes } from 'node:crypto';
import { expect } from 'vitest';
import { Api, download, Receiver, type TestGateway, TestMerchant } from '../harness/index.js';
import { numberedKeys, TestPool } from '../harness/key-pools.js';
import { sellPlan } from '../harness/subscriber.js';

const payer = { email: 'buyer@example.com', locale: 'zh-CN' };

/** A merchant with something on every screen. Its own text is Chinese, so any English is the dashboard's. */
export async function chineseShop(gateway: TestGateway) {
  const account = await gateway.admin.ok('POST', '/v1/merchants', { name: '青竹书屋' });
  const merchant = await TestMerchant.open(gateway, account, 'test', await Receiver.start());
  const post = (path: string, body?: unknown) => merchant.ok('POST', `/v1${path}`, body);
  await sellPlan(merchant, { plan_id: 'plan_1', name: '月度会员' }, { name: '读书会' });
  await post('/webhook-endpoints', { url: merchant.receiver.url, enabled_events: ['*'] });

  const pool = await TestPool.create(merchant, numberedKeys(5, '8800'), { name: '兑换码' });
  const { checksum } = await merchant.upload(randomBytes(2000), '野外指南.pdf');
  const service = await post('/services', {
    name: '野外指南',
    accepted_channels: ['alipay', 'wechat'],
    settlement_currency: 'CNY',
    endpoint: 'none',
    pricing: {
      one_time: [
        {
          amount: 6900,
          currency: 'CNY',
          label: '豪华版',
          fulfillments: [
            {
              type: 'signed_url',
              goods: {
                type: 'application/pdf',
                filename: '野外指南.pdf',
                checksum,
                ttl_seconds: 3600,
              },
            },
            { type: 'keys', pool_id: pool.id, name: '兑换码' },
            { type: 'license', max_activations: 3, name: '阅读器授权' },
          ],
        },
      ],
    },
  });
  await merchant.ok('PATCH', `/v1/services/${service.id}/activate`);
  await post('/coupons', { code: '2027', percent_off: 20, max_redemptions: 10 });

  const buy = (fields: object = {}) =>
    new Api(gateway).ok('POST', `/v1/payment-links/${service.id}/payments`, {
      channel: 'alipay',
      payer,
      ...fields,
    });
  const [bundle, refunded] = [await buy({ coupon: '2027' }), await buy({ channel: 'wechat' })];
  const deliveriesOf = async ({ id }: { id: string }) =>
    (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
  for (const payment of [bundle, refunded]) {
    await post(`/sandbox/payment-intents/${payment.id}/pay`);
    await expect
      .poll(async () => (await deliveriesOf(payment)).map(({ status }) => status).sort())
      .toEqual(['delivered', 'delivered', 'ready']);
  }
  const parts = await deliveriesOf(bundle);
  await download(parts.find(({ type }) => type === 'signed_url').access.url);
  const [key] = parts.find(({ type }) => type === 'license').items[0].deliverables;
  await post('/licenses/activate', { key, instance: '书房的电脑' });
  await post('/refunds', { payment_intent_id: refunded.id, reason: '买错了' });
  await merchant.createPayment({ channel: undefined });

  const { first_payment } = await post('/subscriptions', {
    service_id: merchant.serviceId,
    channel: 'alipay',
    plan_id: 'plan_1',
    payer,
  });
  await post(`/sandbox/payment-intents/${first_payment.id}/pay`);
  await new Api(gateway, account.live.api_key).ok('POST', '/v1/members', {
    email: 'help@example.com',
    name: '小安',
    role: 'support',
  });
  await post('/buyers/erase', { payer_id: 'gone@example.com' });
  await merchant.ok(
    'POST',
    '/v1/reconciliation/bills?channel=promptpay',
    'time,ref1,ref2,amount\n2026-05-27 10:00:00,1001,1,120.50\n',
    { 'content-type': 'text/csv' },
  );
  return { merchant, bundle, pool };
}
