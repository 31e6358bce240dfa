import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function terms({ merchant, sale }: SeedData): Promise<Plan['samples']> {
  const { id } = merchant.account;
  const month = sale.created.slice(0, 7);
  const query = { mode: 'test' };
  return {
    getMerchantUsage: [{ path: { id } }],
    getStatement: [{ path: { month } }],
    listMerchantStatements: [{ path: { id }, query }],
    getMerchantStatement: [{ path: { id, month }, query }],
    listMonthStatements: [{ path: { month }, query }],
    getVolumes: [{ query: { ...query, merchant_ids: id } }],
  };
}
