import type { TestGateway } from '../../harness/gateway.js';
import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function suspension(_: SeedData, { admin }: TestGateway): Promise<Plan['samples']> {
  const onNewMerchant = async (body?: object) => {
    const { id } = await admin.ok('POST', '/v1/merchants', { name: 'Short-lived' });
    return [{ path: { id }, body }];
  };
  return {
    suspendMerchant: await onNewMerchant({ reason: 'Overdue' }),
    resumeMerchant: await onNewMerchant({}),
    closeMerchant: await onNewMerchant({}),
    exportMerchant: await onNewMerchant(),
  };
}
