import { newLicense } from '../../harness/licenses.js';
import type { Plan } from './schemathesis.js';
import type { SeedData } from './seed-data.js';

export async function licenses({ merchant }: SeedData): Promise<Plan['samples']> {
  const { keys } = await newLicense(merchant, { max_activations: 1000 }, { quantity: 3 });
  const [key] = keys;
  const [kept, revoked, expired] = await Promise.all(
    keys.map(async (key) => ({ id: (await merchant.ok('POST', '/v1/licenses/find', { key })).id })),
  );
  await merchant.ok('POST', '/v1/licenses/activate', { key, instance: 'Desk' });
  const [seat] = (await merchant.ok('POST', '/v1/licenses/seats', { key })).activations;
  const uses = [{ body: { key } }, { body: { key, instance: 'Laptop' } }];
  return {
    validateLicense: uses,
    activateLicense: uses,
    deactivateLicense: uses,
    getLicenseFile: uses,
    listLicenseSeats: [{ body: { key } }],
    findLicense: [{ body: { key } }],
    getLicense: [{ path: kept }],
    updateLicense: [{ path: kept, body: { max_activations: 999 } }],
    freeLicenseSeat: [{ path: { ...kept, activation_id: seat.id } }],
    revokeLicense: [{ path: revoked }],
    reinstateLicense: [{ path: revoked }],
    sandboxExpireLicense: [{ path: expired }],
  };
}
