import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { MERCHANT_FOLD, MERCHANT_PROFILE_FOLD, secretsOf } from './merchant.state.js';

const given = deciderSpec(MERCHANT_FOLD.evolve);
const at = '2026-05-27T09:00:00Z';
const created = { type: 'MerchantCreated', merchantId: 'm_1', name: 'Press', createdAt: at };
const secrets = (livemode: boolean) => ({
  type: 'MerchantSecretsIssued',
  livemode,
  sealedWebhookSecret: 'first',
  sealedReceiptSecret: 'receipt',
});
const rotated = (sealedWebhookSecret: string) => ({
  type: 'WebhookSecretRotated',
  livemode: true,
  sealedWebhookSecret,
  overlapEndsAt: at,
});
const key = { type: 'ApiKeyIssued', keyId: 'key_1', keyHash: 'hash', issuedAt: at };

it('keeps only the last replaced webhook secret, in the mode that was rotated', () => {
  const merchant = given(
    created,
    secrets(true),
    secrets(false),
    rotated('second'),
    rotated('third'),
  ).state();
  expect(secretsOf(merchant, true)).toMatchObject({
    sealedWebhookSecret: 'third',
    sealedPreviousWebhookSecret: 'second',
    sealedReceiptSecret: 'receipt',
  });
  expect(secretsOf(merchant, false)).toEqual({ ...secrets(false), type: undefined });
});

it('gives every permission to a key that was stored without any', () => {
  expect(given(created, key).state().keys).toMatchObject([{ permissions: ['*'] }]);
});

it('keeps a term that a later change does not name', () => {
  const changed = { type: 'MerchantTermsChanged', changedAt: at };
  expect(given(created).state().terms).toEqual({ fundsHeldBy: 'merchant' });
  expect(given(created, { ...changed, fundsHeldBy: 'operator' }, changed).state().terms).toEqual({
    fundsHeldBy: 'operator',
  });
});

it('leaves keys and secrets out of the stored profile', () => {
  const profile = deciderSpec(MERCHANT_PROFILE_FOLD.evolve)(created, secrets(true), key).state();
  expect(profile).toEqual({ id: 'm_1', name: 'Press', createdAt: at });
});
