import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { Clock } from '#libs/kernel';
import { Journal } from '#libs/runtime/event-sourcing';
import { ClaimLost, type NameClaim, save } from './manifest.decider.js';
import { MANIFESTS } from './manifests.projection.js';
import { ServiceNames } from './service-names.js';

const owner = { merchantId: 'm', livemode: false };
const terms = { acceptedChannels: ['alipay'], settlementCurrency: 'USD', sealedEndpoint: 'sealed' };

/** Claiming and taking a name as separate steps, so that a test can stop between them. */
async function open() {
  const folder = mkdtempSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder);
  onTestFinished(async () => {
    await storage.close();
    rmSync(folder, { recursive: true });
  });
  const journal = new Journal(storage.eventStore, new Clock());
  const manifests = journal.repository(MANIFESTS.fold);
  const names = new ServiceNames(journal, manifests, new Clock());
  const take = async ({ serviceId, nameEpoch }: NameClaim, name: string) => {
    const command = { ...owner, serviceId, changes: { ...terms, name }, claimedIn: nameEpoch };
    return (await manifests.execute(serviceId, (m) => save(m, { ...command, now: 0 })))!;
  };
  const register = async (name: string) => take(await names.claimForNew(owner, name), name);
  return { names, take, register };
}

it('gives those who register one name the same id', async () => {
  const { names } = await open();
  const { serviceId } = await names.claimForNew(owner, 'A');
  expect(await names.claimForNew(owner, 'A')).toMatchObject({ serviceId });
});

it.each(['rename', 'registration'])('takes a name from a stalled %s for good', async (kind) => {
  const { names, take, register } = await open();
  const stalled = await (kind === 'rename'
    ? names.claimFor(await register('A'), 'C')
    : names.claimForNew(owner, 'C'));
  const claim = await names.claimFor(await register('B'), 'C');
  await expect(take(stalled, 'C')).rejects.toThrow(ClaimLost);
  const winner = await take(claim, 'C');
  expect(await names.holder(owner, 'C')).toEqual(winner);
});

it('frees the old name with the rename itself, and refuses to give it back once taken', async () => {
  const { names, take, register } = await open();
  const renamed = await take(await names.claimFor(await register('A'), 'B'), 'B');
  expect((await register('A')).serviceId).not.toBe(renamed.serviceId);
  await expect(names.claimFor(renamed, 'A')).rejects.toMatchObject({
    code: 'duplicate_service_name',
  });
});
