import { describe, expect, it } from 'vitest';
import { Api, outcome, runItpay, useGateway } from './harness/index.js';
import { LINES, numberedKeys, TestPool } from './harness/key-pools.js';

const gateway = useGateway();
const BUYER = { payer: { email: 'noi@buyer.example' } };

async function onSale(keys: string[], fields: object = {}, block: object = {}) {
  const merchant = await gateway.merchant();
  const pool = await (await TestPool.create(merchant, keys, fields)).offer(block);
  const order = () => merchant.call('POST', '/v1/payment-intents', merchant.paymentRequest());
  const pay = ({ id }: any) => merchant.ok('POST', `/v1/sandbox/payment-intents/${id}/pay`);
  const cancel = ({ id }: any) => merchant.ok('POST', `/v1/payment-intents/${id}/cancel`);
  const mail = async (kind: string) =>
    (await merchant.ok('GET', '/v1/sandbox/mail')).data.filter((one: any) => one.kind === kind);
  return { merchant, pool, order, pay, cancel, mail };
}

describe('selling', () => {
  it('gives each key to one of the racing buyers, and refuses the others before they pay', async () => {
    const { pool, order, pay } = await onSale(numberedKeys(9), {}, { quantity: 2 });
    const replies = await Promise.all(Array.from({ length: 10 }, order));
    expect(replies.map(outcome).sort()).toEqual([
      ...Array(4).fill('201'),
      ...Array(6).fill('409 out_of_stock'),
    ]);
    const paid = replies.filter(({ status }) => status === 201).map(({ body }) => pay(body));
    const deliveries = await Promise.all(paid.map(async (one) => pool.deliveryOf(await one)));
    expect(deliveries.flatMap(({ keys }) => keys).sort()).toEqual(numberedKeys(8));
    expect(await pool.read()).toMatchObject({ added: 9, available: 1, sold: 8, voided: 0 });
  });

  it('has no stock while it is empty, whatever PUT /v1/stock says, and none back from a refund', async () => {
    const { merchant, pool, order } = await onSale([]);
    await merchant.ok('PUT', '/v1/stock', { product_id: pool.id, quantity: 'infinite' });
    expect(outcome(await order())).toBe('409 out_of_stock');
    await pool.add(['ONLY']);
    const { payment_intent_id, id } = await pool.sell();
    await merchant.ok('POST', '/v1/refunds', { payment_intent_id });
    await merchant.waitForStatus(id, 'revoked');
    expect(outcome(await order())).toBe('409 out_of_stock');
    expect(outcome(await pool.call('replace', 'ONLY'))).toBe('410 delivery_revoked');
    expect(await pool.read()).toMatchObject({ available: 0, sold: 1 });
  });

  it("fails a late payer's item rather than take a held key, and delivers it after a restock", async () => {
    const { merchant, pool, order, pay, cancel } = await onSale(['FIRST']);
    const late = await cancel((await order()).body);
    const { body: inTime } = await order();
    const failed = await pool.deliveryOf(await pay(late), 'failed');
    expect(failed.items).toMatchObject([{ status: 'failed', error_code: 'out_of_stock' }]);
    expect((await pool.deliveryOf(await pay(inTime))).keys).toEqual(['FIRST']);

    await pool.add(['SECOND']);
    await merchant.ok('POST', `/v1/deliveries/${failed.id}/retry`, {});
    expect((await pool.deliveryOf(late)).keys).toEqual(['SECOND']);
  });

  it("refuses a service a pool that is unknown, deleted or another merchant's", async () => {
    const merchant = await gateway.merchant();
    const deleted = await TestPool.create(merchant);
    await merchant.ok('DELETE', deleted.path);
    const foreign = await TestPool.create(await gateway.merchant());
    for (const pool_id of ['pool_1', deleted.id, foreign.id]) {
      const body = { id: merchant.serviceId, fulfillment: { type: 'keys', pool_id } };
      expect((await merchant.call('POST', '/v1/services', body)).body.error).toMatchObject({
        code: 'invalid_request',
        details: { field: 'fulfillment.pool_id' },
      });
    }
  });
});

describe('importing', () => {
  it('never adds a key that the pool has had, also when two imports race', async () => {
    const { pool } = await onSale(['SOLD', 'VOIDED', 'UNSOLD']);
    await pool.sell();
    await pool.call('void', 'VOIDED');
    const file = ['SOLD', 'VOIDED', 'UNSOLD', ...numberedKeys(300), 'KEY-7'];
    const results = await Promise.all([pool.add(file), pool.add(file)]);
    expect(results.map(({ added, duplicates }) => [added, duplicates]).sort()).toEqual([
      [0, 304],
      [300, 4],
    ]);
    expect(await pool.read()).toMatchObject({ added: 303, available: 301, sold: 1, voided: 1 });
  });
});

describe('low stock', () => {
  it('warns once for each fall below the threshold, and when the pool is empty', async () => {
    const { merchant, pool, mail } = await onSale(numberedKeys(3), { low_stock_threshold: 3 });
    await merchant.setSupport({ email: 'help@shop.example' });
    for (let sold = 0; sold < 3; sold++) await pool.sell();
    await merchant.receiver.waitFor('key_pool.empty', pool.id);
    await pool.add(numberedKeys(4, 'MORE'));
    await pool.sell();
    await pool.call('void', 'MORE-3');
    await merchant.receiver.waitFor('key_pool.low_stock', pool.id, 2);
    const warnings = merchant.receiver.about(pool.id, 'key_pool.low_stock');
    expect(warnings.map(({ event }) => [event.data.added, event.data.available]).sort()).toEqual([
      [3, 2],
      [7, 2],
    ]);
    await expect.poll(() => mail('low_stock')).toHaveLength(3);
    const mails = await mail('low_stock');
    expect(mails.map(({ subject }: any) => subject).sort()).toEqual([
      'Low stock: Game keys has 2 left',
      'Low stock: Game keys has 2 left',
      'Out of keys: Game keys',
    ]);
    expect(mails[0]).toMatchObject({
      to: 'help@shop.example',
      text: expect.stringContaining(pool.id),
    });
  });
});

describe('one key', () => {
  it('is found with its buyer, and voided only while it is unsold and not held', async () => {
    const { pool, order, pay } = await onSale(['A1', 'B2', 'C3']);
    expect((await pool.call('void', 'A1')).body.status).toBe('voided');
    expect((await pool.call('void', 'A1')).body.status).toBe('voided');
    const { id, payment_intent_id, keys } = await pool.sell();
    expect(keys).toEqual(['B2']);
    expect((await pool.call('find', ' B2 ')).body).toMatchObject({
      status: 'sold',
      payment_intent_id,
      delivery_id: id,
    });
    expect((await pool.call('find', 'A1')).body.status).toBe('voided');
    expect(outcome(await pool.call('find', 'b2'))).toBe('404 not_found');
    expect(outcome(await pool.call('void', 'B2'))).toBe('409 invalid_state');
    expect(outcome(await pool.call('replace', 'C3'))).toBe('409 invalid_state');

    const { body: pending } = await order();
    expect(outcome(await pool.call('void', 'C3'))).toBe('409 invalid_state');
    expect(outcome(await pool.call('replace', 'B2'))).toBe('409 out_of_stock');
    expect((await pool.deliveryOf(await pay(pending))).keys).toEqual(['C3']);
  });

  it('is replaced once for its buyer, under a new receipt, also across reissues', async () => {
    const { merchant, pool, mail } = await onSale(numberedKeys(6), {}, { quantity: 2 });
    const payment = await merchant.paidPayment(BUYER);
    const first = await pool.deliveryOf(payment);
    const replies = await Promise.all([1, 2, 3].map(() => pool.call('replace', 'KEY-0')));
    for (const { body } of replies) {
      expect(body).toMatchObject({ status: 'voided', replaced_by: 'KEY-2', delivery_id: first.id });
    }
    const second = await pool.deliveryOf(payment);
    expect(second.keys).toEqual(['KEY-2', 'KEY-1']);
    expect(second.receipt.jws).not.toBe(first.receipt.jws);

    const reissued = await merchant.ok('POST', `/v1/deliveries/${first.id}/reissue`, {});
    expect((await pool.deliveryOf(payment)).keys).toEqual(['KEY-2', 'KEY-1']);
    const [{ body }] = await Promise.all(
      ['KEY-2', 'KEY-1'].map((key) => pool.call('replace', key)),
    );
    expect(body.delivery_id).toBe(reissued.id);
    const buyer = new Api(gateway, payment.client_secret);
    const { items } = await buyer.ok('GET', `/v1/deliveries/${reissued.id}/access`);
    expect(items[0].deliverables.toSorted()).toEqual(['KEY-3', 'KEY-4']);

    expect((await pool.call('replace', 'KEY-0')).body.replaced_by).toBe('KEY-2');
    expect(await pool.read()).toMatchObject({ available: 1, sold: 2, voided: 3 });
    const { event } = await merchant.receiver.waitFor('key_pool.key_replaced', pool.id, 3);
    expect(event.data.payment_intent_id).toBe(payment.id);
    await expect
      .poll(() => mail('key_replaced'))
      .toMatchObject(Array(3).fill({ to: BUYER.payer.email }));
  });
});

describe('the export', () => {
  const AWKWARD = ['007', '12345678901234567890', '=1+1', 'a,"b"', '1-2', '钥匙', 'x'.repeat(600)];

  it.each(['text', 'csv'])('as %s has the unsold keys, and imports unchanged', async (format) => {
    const { merchant, pool } = await onSale(['SOLD', 'VOIDED']);
    await pool.add(AWKWARD);
    await pool.sell();
    await pool.call('void', 'VOIDED');
    const file = await (await pool.export(gateway, `?format=${format}`)).bytes();
    const copy = await TestPool.create(merchant);
    await copy.add(file, format === 'csv' ? '' : LINES);
    expect(await (await copy.export(gateway)).text()).toBe(`${AWKWARD.join('\n')}\n`);
    await merchant.receiver.waitFor('key_pool.exported', pool.id);
  });

  it('needs the permission to write', async () => {
    const { merchant, pool } = await onSale(['A1']);
    const { api_key } = await merchant.ok('POST', '/v1/api-keys', {
      permissions: ['key_pools:read'],
    });
    expect((await pool.export(gateway, '', api_key)).status).toBe(403);
  });
});

it('deletes a pool only when no service uses it and no payment holds a key', async () => {
  const { merchant, pool, order, pay } = await onSale(['A1', 'B2']);
  const { body: pending } = await order();
  expect((await merchant.call('DELETE', pool.path)).body.error.details).toEqual({
    service_id: merchant.serviceId,
  });
  await merchant.ok('POST', '/v1/services', {
    id: merchant.serviceId,
    fulfillment: { type: 'none' },
  });
  expect((await merchant.call('DELETE', pool.path)).body.error.message).toMatch(
    /^Pending payments/,
  );
  const { id } = await pool.deliveryOf(await pay(pending));
  expect(await merchant.ok('DELETE', pool.path)).toMatchObject({
    available: 0,
    sold: 1,
    voided: 1,
  });
  expect(outcome(await merchant.call('GET', pool.path))).toBe('404 not_found');
  expect((await merchant.ok('GET', '/v1/key-pools')).data).toEqual([]);
  expect((await merchant.delivery(id)).items[0].deliverables).toEqual(['A1']);
});

it('stores no key in clear, passes an audit, and replaces a key a month after the sale', async () => {
  const { merchant, pool } = await onSale(numberedKeys(200, 'HIDDEN'));
  const payment = await merchant.paidPayment(BUYER);
  const { id } = await pool.deliveryOf(payment);
  await gateway.stop();
  await gateway.start({ clockShiftMs: 30 * 86_400_000 });
  await merchant.waitForStatus(id, 'expired');
  expect((await pool.call('replace', 'HIDDEN-0')).body.delivery_id).not.toBe(id);
  expect((await pool.deliveryOf(payment)).keys).toEqual(['HIDDEN-1']);

  const { installation } = gateway;
  const blobs = await Promise.all((await installation.blobs()).map((blob) => blob.read()));
  const stored = [JSON.stringify(await installation.events()), gateway.log(), ...blobs].join();
  expect(stored).not.toContain('HIDDEN-');
  const audit = await runItpay(['audit', 'verify', '--json'], await installation.settings());
  expect(JSON.parse(audit.stdout)).toMatchObject({ ok: true, findings: [] });
});
