import type { TestMerchant } from '../../harness/index.js';
import { newLicense } from '../../harness/licenses.js';

export async function useLicenses(shop: TestMerchant) {
  const payer = { email: 'licensee@shop.example' };
  const { id, key } = await newLicense(shop, { max_activations: 2 }, { payer });
  for (const instance of ['Desk', 'Laptop'])
    await shop.ok('POST', '/v1/licenses/activate', { key, instance });
  await shop.ok('POST', '/v1/licenses/deactivate', { key, instance: 'Desk' });
  await shop.ok('PATCH', `/v1/licenses/${id}`, { max_activations: 3 });
  await shop.ok('POST', `/v1/licenses/${id}/revoke`);
  await shop.ok('POST', `/v1/licenses/${id}/reinstate`);
  await shop.receiver.waitFor('license.reinstated', id);
}
