import { describe, expect, it } from 'vitest';
import { outcome, useGateway } from './harness/index.js';

const gateway = useGateway({
  ITPAY_TRUSTED_PROXIES: '127.0.0.1/32',
  ITPAY_CHANNEL_RETRY_SECONDS: '0.1,0.2',
});

const statusesOf = (replies: any[]) => replies.map(outcome).sort();

async function shop(quantity: number | 'infinite') {
  const merchant = await gateway.merchant();
  merchant.receiver.answer = (_, response) => response.end('KEY-1');
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    pricing: { one_time: [{ amount: 1000, currency: 'CNY' }] },
    fulfillment: {
      goods: { type: 'licence', ttl_seconds: 600 },
      callback_url: `${merchant.receiver.url}/keys`,
      items: [{ product_id: 1, name: 'Licence', quantity: 1 }],
    },
  });
  const restock = (quantity: unknown) =>
    merchant.ok('PUT', '/v1/stock', { product_id: 1, quantity });
  await restock(quantity);
  const path = `/v1/payment-links/${merchant.serviceId}/payments`;
  const buy = (address: string, body: object = {}) =>
    gateway.anonymous.call('POST', path, body, { 'x-forwarded-for': address });
  const pay = ({ id }: any) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
  const statusOf = async ({ id }: any) =>
    (await merchant.ok('GET', `/v1/payment-intents/${id}`)).status;
  async function deliveryOf({ id }: any, status: string) {
    const read = async () =>
      (await merchant.ok('GET', `/v1/payment-intents/${id}/deliveries`)).data;
    await expect.poll(read).toMatchObject([{ status }]);
    return (await read())[0];
  }
  return { merchant, restock, buy, pay, statusOf, deliveryOf };
}

describe('one visitor', () => {
  it('cannot hold all of the stock, and is not named in the log', async () => {
    const { merchant, buy, pay, deliveryOf } = await shop(25);
    const replies = await Promise.all(Array.from({ length: 25 }, () => buy('203.0.113.77')));
    expect(outcome(await buy('203.0.113.78'))).toBe('201');
    expect(statusesOf(replies)).toEqual([
      ...Array(3).fill('201'),
      ...Array(22).fill('409 limit_reached'),
    ]);

    const { body: own } = replies.find(({ status }) => status === 201)!;
    await deliveryOf(await pay(own), 'delivered');
    expect(outcome(await buy('203.0.113.77'))).toBe('201');
    await Promise.all(Array.from({ length: 10 }, () => merchant.createPayment()));

    const events = await gateway.installation.events();
    const holds = JSON.stringify(events.filter(({ stream }) => stream.startsWith('stockhold-')));
    expect(holds).toContain('callers');
    expect(holds).not.toContain('203.0.113');
  });

  it('gains little by changing its IPv6 address or network', async () => {
    const { buy } = await shop(25);
    const taken = async (address: (n: number) => string) =>
      (await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map((n) => buy(address(n))))).filter(
        ({ status }) => status === 201,
      ).length;
    expect(await taken((n) => `2001:db8:a:1::${n}`)).toBe(3);
    expect(await taken((n) => `2001:db8:b:${n}::1`)).toBe(6);
  });

  it('has five minutes to pay for limited stock, and no limit otherwise', async () => {
    const minutesOf = ({ body }: any) =>
      Math.round((Date.parse(body.expires_at) - Date.parse(body.created_at)) / 60_000);
    expect(minutesOf(await (await shop(5)).buy('203.0.113.1'))).toBe(5);
    const { buy } = await shop('infinite');
    const replies = await Promise.all([1, 2, 3, 4].map(() => buy('203.0.113.1')));
    expect(replies.map(minutesOf)).toEqual([15, 15, 15, 15]);
  });
});

describe('a buyer who changes wallet', () => {
  it('keeps the last unit, also when the new wallet is down', async () => {
    const { merchant, buy, pay, statusOf, deliveryOf } = await shop(1);
    const { body: first } = await buy('203.0.113.2', { channel: 'alipay' });
    const change = () => buy('203.0.113.3', { channel: 'wechat', replaces: first.client_secret });
    const outage = (seconds: number) =>
      merchant.ok('POST', '/v1/sandbox/channels/wechat/outage', { seconds });

    await outage(600);
    expect(outcome(await change())).toBe('503 channel_unavailable');
    expect(await statusOf(first)).toBe('pending');
    expect(outcome(await buy('203.0.113.4'))).toBe('409 out_of_stock');

    await outage(0);
    const taps = await Promise.all([change(), change()]);
    expect(statusesOf(taps)).toEqual(['201', '409 out_of_stock']);
    expect(await statusOf(first)).toBe('cancelled');
    await deliveryOf(await pay(taps.find(({ status }) => status === 201)!.body), 'delivered');
  });

  it("is kept from paying twice, and cannot cancel another service's payment or the merchant's", async () => {
    const { merchant, buy, pay, statusOf } = await shop(9);
    const replacing = ({ client_secret }: any) => buy('203.0.113.5', { replaces: client_secret });
    const paid = await pay((await buy('203.0.113.5')).body);
    expect((await replacing(paid)).body.error).toMatchObject({
      code: 'invalid_state',
      details: { payment_intent_id: paid.id },
    });
    const foreign = await (await gateway.merchant()).createPayment();
    expect((await replacing(foreign)).body.error.details).toEqual({ field: 'replaces' });
    const order = await merchant.createPayment();
    expect([outcome(await replacing(order)), await statusOf(order)]).toEqual(['201', 'pending']);
  });
});

it('gives late money no unit that is held for another buyer, until there is more', async () => {
  const { merchant, restock, buy, pay, statusOf, deliveryOf } = await shop(1);
  const late = await merchant.createPayment({ expires_in: 1 });
  await expect.poll(() => statusOf(late)).toBe('expired');
  const { body: inTime } = await buy('203.0.113.6');

  const unserved = await deliveryOf(await pay(late), 'failed');
  expect(unserved.failure.code).toBe('out_of_stock');
  await deliveryOf(await pay(inTime), 'delivered');
  await restock(1);
  await merchant.ok('POST', `/v1/deliveries/${unserved.id}/retry`);
  await deliveryOf(late, 'delivered');
});
