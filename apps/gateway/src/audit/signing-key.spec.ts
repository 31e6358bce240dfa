import { mkdtempDisposableSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openEmbeddedStorage } from '#libs/adapters/embedded';
import { INSTALLATION_FOLD } from '#libs/contracts';
import { rotateSigningKey, SigningKeys } from '#libs/domain/directory';
import { Clock, MINUTE_MS } from '#libs/kernel';
import { ReceiptSigner } from '#libs/protocol';
import { Journal } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { deciderSpec } from '#testing/test-kit';

const given = deciderSpec(INSTALLATION_FOLD.evolve);
const rotatedAt = '2026-05-27T09:00:00Z';
const adopted = { type: 'MasterKeyAdopted', keyId: 'a', adoptedAt: rotatedAt };
const rotated = { type: 'SigningKeyRotated', generation: 1, rotatedAt };
const rotateAfter = (minutes: number) => (state: any) =>
  rotateSigningKey(state, Date.parse(rotatedAt) + minutes * MINUTE_MS);

it('rotates at once the first time', () => {
  given(adopted).when(rotateAfter(0)).thenEmits(rotated);
});

it('rotates again only once cached key sets hold the next key', () => {
  given(adopted, rotated).when(rotateAfter(5)).thenRefused('invalid_state');
  given(adopted, rotated).when(rotateAfter(6)).thenEmits({ generation: 2 });
});

it('is followed by another replica, whose earlier key set already held the new key', async () => {
  using folder = mkdtempDisposableSync(join(tmpdir(), 'itpay-test-'));
  const storage = await openEmbeddedStorage(folder.path);
  const keyring = Keyring.parse('ab'.repeat(32));
  const clock = new Clock();
  const replica = () => new SigningKeys(keyring, new Journal(storage.eventStore, clock), clock);
  const [one, other] = [replica(), replica()];
  const cached = await other.publicKeys();
  // Receipts from before signing keys could be rotated were signed with this one.
  const first = new ReceiptSigner(keyring.derive('receipt-signing')).jwk;
  expect((await other.signer()).jwk).toEqual(first);

  const { kid } = await one.rotate();
  expect(kid).not.toBe(first.kid);
  expect(cached.map((key) => key.kid)).toContain(kid);
  await expect.poll(async () => (await other.signer()).jwk.kid).toBe(kid);
  expect(await other.publicKeys()).toContainEqual(first);
  await storage.close();
});
