import { expect } from 'vitest';
import type { TestMerchant } from '../../harness/index.js';
import { numberedKeys, TestPool } from '../../harness/key-pools.js';
import type { Recorder } from './recorder.js';

/** A pool is sold down to nothing and restocked, and another is deleted. */
export async function sellFromPool({ gateway }: Recorder, shop: TestMerchant) {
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
  await shop.ok('DELETE', (await TestPool.create(shop)).path);
}
