import { expect } from 'vitest';
import { Api, Receiver, type TestGateway, type TestMerchant } from './index.js';

export const LICENCE = {
  product_id: 300,
  variant_id: 45,
  name: 'Premium 许可证 / \u2028',
  quantity: 1,
};
export const KEYS = { type: 'licence', ttl_seconds: 3600 };

export type Answer = [status: number, body?: string | Buffer, headers?: Record<string, string>];

export type Handler = (body: any, nth: number) => Answer | undefined;

/** A merchant whose key handler answers as told, or breaks the connection. */
export async function licenceSeller(
  gateway: TestGateway,
  answer: Handler = ({ item }) => [200, `KEY-${item.id}`],
) {
  const [merchant, handler] = [await gateway.merchant(), await Receiver.start()];
  handler.answer = ({ event }, response) => {
    const [status, body, headers] = answer(event, handler.calls.length) ?? [];
    return status ? response.writeHead(status, headers).end(body) : response.destroy();
  };
  const block = (items: object[] = [LICENCE]) => ({
    type: 'dynamic',
    goods: KEYS,
    callback_url: handler.url,
    items,
  });
  const order = async (items?: object[], paymentFields?: object) => {
    const payment = await merchant.paidPayment(paymentFields);
    const { id } = await merchant.ok('POST', '/v1/deliveries', {
      payment_intent_id: payment.id,
      ...block(items),
    });
    return { ...(await settled(merchant, id)), payer: new Api(gateway, payment.client_secret) };
  };
  return { merchant, handler, block, order };
}

export async function settled(merchant: TestMerchant, id: string) {
  let delivery: any;
  const statuses = async () =>
    (delivery = await merchant.delivery(id)).items.map(({ status }) => status);
  await expect.poll(statuses).not.toContain('pending');
  return delivery;
}
