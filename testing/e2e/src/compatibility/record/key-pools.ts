import { expect } from 'vitest';
import type { TestMerchant } from '../../harness/index.js';
import { numberedKeys, TestPool } from '../../harness/key-pools.js';
import { Tamper } from '../../harness/tamper.js';
import type { Recorder } from './recorder.js';

/** A pool is sold down to nothing and restocked, then damaged and repaired. Another is deleted. */
export async function sellFromPool(recorder: Recorder, shop: TestMerchant) {
  const { gateway } = recorder;
  const pool = await TestPool.create(shop, numberedKeys(3));
  await shop.ok('PATCH', pool.path, { low_stock_threshold: 2 });
  const { id } = await shop.ok('POST', '/v1/services', {
    name: 'Game',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    fulfillment: { type: 'keys', pool_id: pool.id },
  });
  await shop.ok('PATCH', `/v1/services/${id}/activate`);
  await pool.sell({ service_id: id });
  expect((await pool.call('void', 'KEY-1')).status).toBe(200);
  expect((await pool.call('replace', 'KEY-0')).status).toBe(200);
  await pool.add(numberedKeys(6));
  expect(await (await pool.export(gateway)).text()).toBe('KEY-3\nKEY-4\nKEY-5\n');

  const payment = await shop.createPayment({ service_id: id });
  const tamper = new Tamper(gateway);
  const files = await tamper.keys('key-pools', pool.id);
  for (const file of files) await tamper.flipByte(file);
  await shop.ok('POST', `/v1/sandbox/payment-intents/${payment.id}/pay`);
  await recorder.waitFor('PoolDeliveryDelayed');
  for (const file of files) await tamper.flipByte(file);
  await pool.deliveryOf(payment);
  await shop.receiver.waitFor('key_pool.repaired', pool.id);
  await shop.ok('DELETE', (await TestPool.create(shop)).path);
}
