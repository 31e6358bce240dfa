import { TestPool } from '../../harness/key-pools.js';
import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function keyPools({ merchant }: SeedData): Promise<Plan['samples']> {
  const pool = await TestPool.create(merchant, ['marked-pool-1', 'marked-pool-2', 'marked-pool-3']);
  const sold = await TestPool.create(merchant, ['SOLD-1', 'SPARE-2']);
  const service = await merchant.ok('POST', '/v1/services', {
    name: 'From a pool',
    accepted_channels: ['alipay'],
    settlement_currency: 'USD',
    fulfillment: { type: 'keys', pool_id: sold.id },
  });
  await merchant.ok('PATCH', `/v1/services/${service.id}/activate`);
  await sold.sell({ service_id: service.id });
  const at = ({ id }: TestPool, body?: object) => [{ path: { id }, body }];
  return {
    createKeyPool: [{ body: { name: 'Game keys' } }],
    getKeyPool: at(pool),
    updateKeyPool: at(pool, { low_stock_threshold: 5 }),
    deleteKeyPool: at(await TestPool.create(merchant)),
    importKeys: [{ path: { id: pool.id }, body: 'NEW-1\nNEW-2\n' }],
    previewKeys: [{ path: { id: pool.id }, body: 'NEW-3\nNEW-4\n' }],
    exportKeyPool: at(pool),
    findPoolKey: at(pool, { key: 'marked-pool-1' }),
    voidPoolKey: at(pool, { key: 'marked-pool-2' }),
    replacePoolKey: at(sold, { key: 'SOLD-1' }),
  };
}
