import { describe, expect, it } from 'vitest';
import { download, outcome, sha256, useGateway } from './harness/index.js';
import { type Answer, LICENCE, licenceSeller, settled } from './harness/licence-seller.js';

const gateway = useGateway({ ITPAY_DYNAMIC_RETRY_SECONDS: '0.1,0.1' });
const THREE = [{ ...LICENCE, quantity: 3 }];

/** An order of three keys, out of a stock of ten, from a handler that gives those answers in turn. */
async function orderThree(...answers: Answer[]) {
  const shop = await licenceSeller(gateway, (_, nth) => answers[nth - 1]);
  const { merchant } = shop;
  await merchant.ok('PUT', '/v1/stock', { product_id: 300, variant_id: 45, quantity: 10 });
  const first = await shop.order(THREE);
  const path = `/v1/deliveries/${first.id}`;
  const retry = async () => {
    await Promise.all([1, 2].map(() => merchant.call('POST', `${path}/retry`)));
    return settled(merchant, first.id);
  };
  const stock = async () => (await merchant.ok('GET', '/v1/stock')).data[0].quantity;
  return { ...shop, first, path, retry, stock };
}

describe('an item that gets fewer keys than its quantity', () => {
  it.each([
    ['one line', 'A', ['A'], 2],
    ['none', '', [], 3],
  ])('is completed with %s, and both sides are told', async (_, body, deliverables, shortfall) => {
    const { merchant, first, path } = await orderThree([200, body]);
    const item = { status: 'completed', deliverables, shortfall };
    expect(first).toMatchObject({ status: 'delivered', order_status: 'completed', items: [item] });
    expect((await first.payer.ok('GET', `${path}/access`)).items).toMatchObject([item]);
    const { event } = await merchant.receiver.waitFor('delivery.shortfall', first.id);
    expect(event.data).toMatchObject({ receipt: first.receipt, items: [item] });
    expect((await merchant.ok('GET', `${path}/evidence`)).delivery.items).toMatchObject([
      { shortfall },
    ]);
  });

  it.each([
    ['only those', 'B\nC'],
    ['all three', 'A\nB\nC'],
  ])('is retried for the missing ones, from a handler that sends %s', async (_, body) => {
    const { merchant, handler, first, path, retry, stock } = await orderThree(
      [200, 'A'],
      [200, body],
    );
    const { items, goods, receipt } = await retry();
    expect(items[0].deliverables).toEqual(['A', 'B', 'C']);
    expect(items[0]).not.toHaveProperty('shortfall');
    expect(goods.checksum).toBe(sha256(sha256(`${first.items[0].salt}\nA\nB\nC`)));
    expect(receipt.jws).not.toBe(first.receipt.jws);
    expect((await download(first.access.url)).bytes.toString()).toBe('A\nB\nC\n');

    expect(handler.calls.map(({ event }) => event.item.quantity)).toEqual([3, 2]);
    expect(new Set(handler.calls.map(({ headers }) => headers['idempotency-key'])).size).toBe(2);
    expect(await stock()).toBe(7);
    expect(outcome(await merchant.call('POST', `${path}/retry`))).toBe('409 invalid_state');
  });

  it('keeps its keys and its stock through retries that fail or bring too few', async () => {
    const long = 'B'.repeat(5000);
    const { merchant, handler, first, path, stock } = await orderThree(
      [200, 'A'],
      [400, 'Sold out'],
      [200, 'A'],
      [200, long],
      [200, 'C'],
    );
    const retry = async () => {
      const pending = await merchant.ok('POST', `${path}/retry`);
      expect(pending.items[0]).toMatchObject({ status: 'pending', checksum: expect.any(String) });
      return settled(merchant, first.id);
    };
    const kept = { status: 'completed', deliverables: ['A'], shortfall: 2 };
    expect((await retry()).items).toMatchObject([{ ...kept, error: 'Sold out' }]);
    expect(await retry()).toMatchObject({ receipt: first.receipt, items: [kept] });
    expect((await retry()).items).toMatchObject([{ deliverables: ['A', long], shortfall: 1 }]);
    expect((await merchant.ok('GET', '/v1/deliveries')).data[0].items).toMatchObject([
      { deliverables_omitted: true, shortfall: 1 },
    ]);
    expect((await retry()).items[0].deliverables).toEqual(['A', long, 'C']);
    expect(await stock()).toBe(7);

    // The call that failed may have issued keys, so the next asks under the same name.
    const keys = handler.calls.map(({ headers }) => headers['idempotency-key']);
    expect(keys.map((key) => keys.indexOf(key))).toEqual([0, 1, 1, 3, 4]);
  });
});

it("gives the buyer a sentence for a handler's HTML or JSON, and the merchant the body", async () => {
  const page = '<!DOCTYPE html>\n<html><body><pre>Cannot POST /keys</pre></body></html>';
  const answers: Answer[] = [
    [404, page],
    [403, '<h1>Forbidden</h1>'],
    [400, '{"message":"db at 10.0.0.5 is down"}'],
    [422, JSON.stringify({ trace: 'x'.repeat(2000) })],
    [500, 'TypeError at keys.js:4'],
    [200, page],
    [200, '{"error":"no keys left"}'],
  ];
  const { order } = await licenceSeller(gateway, ({ item }) => answers[item.product_id]);
  const { payer, payment_intent_id, items } = await order(
    answers.map((_, product_id) => ({ product_id, name: 'Item' })),
  );
  const { data } = await payer.ok('GET', `/v1/payment-intents/${payment_intent_id}/deliveries`);
  for (const [at, [, body]] of answers.entries()) {
    const forBuyer = { status: 'failed', error: 'The seller could not deliver this item.' };
    expect(data[0].items[at]).toMatchObject({ ...forBuyer, deliverables: [] });
    expect(data[0].items[at]).not.toHaveProperty('response_body');
    expect(items[at].response_body).toBe(String(body).slice(0, 1000));
  }
});
