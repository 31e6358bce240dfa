import { randomBytes } from 'node:crypto';
import type { TestGateway } from '../../harness/gateway.js';
import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function takedowns(_: SeedData, gateway: TestGateway): Promise<Plan['samples']> {
  const merchant = await gateway.merchant();
  const { id } = merchant.account;
  const service = { path: { id, service_id: merchant.serviceId } };
  const file = { path: { id, checksum: (await merchant.upload(randomBytes(100))).checksum } };
  const body = { reason: 'A complaint' };
  return {
    listMerchantServices: [{ path: { id } }],
    listMerchantGoods: [{ path: { id } }],
    getMerchantService: [service],
    takeDownService: [{ ...service, body }],
    restoreService: [service],
    takeDownGoods: [{ ...file, body }],
    restoreGoods: [file],
  };
}
