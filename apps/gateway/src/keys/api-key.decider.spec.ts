import { describe, expect, it } from 'vitest';
import { MERCHANT_FOLD } from '#libs/contracts';
import { DAY_MS } from '#libs/kernel';
import { deciderSpec } from '#testing/test-kit';
import { assertUsable, issueKey, revokeKey, rotateKey } from './api-key.decider.js';
import { FULL_PRIVILEGES } from './privileges.js';

const given = deciderSpec(MERCHANT_FOLD.evolve);
const NOW = Date.parse('2026-05-27T09:00:00Z');
const created = { type: 'MerchantCreated', merchantId: 'm_1' };
const issued = (fields = {}) => ({
  type: 'ApiKeyIssued',
  keyId: 'k_1',
  issuedAt: '2026-05-27T09:00:00Z',
  ...fields,
});
const hashed = { keyId: 'k_2', keyHash: 'hash', hint: 'abcd' };
const use =
  (now: number, ip = '192.0.2.1', permission = 'refunds:read') =>
  (merchant) => {
    assertUsable(merchant.keys[0], ip, permission, now);
    return [];
  };

describe('a key', () => {
  it('works for 365 days', () => {
    given(created, issued())
      .when(use(NOW + 365 * DAY_MS - 1))
      .thenNothing();
    given(created, issued())
      .when(use(NOW + 365 * DAY_MS))
      .thenRefused('auth_expired');
  });

  it('works only from its addresses, in either family', () => {
    const fenced = given(created, issued({ ipAllowlist: ['192.0.2.0/24', '2001:db8::/32'] }));
    for (const ip of ['192.0.2.9', '::ffff:192.0.2.9', '2001:db8:1::1'])
      fenced.when(use(NOW, ip)).thenNothing();
    for (const ip of ['192.0.3.1', '2001:db9::1', 'unknown'])
      fenced.when(use(NOW, ip)).thenRefused('ip_not_allowed');
  });

  it('may read what it may write, but not the reverse', () => {
    const key = given(created, issued({ permissions: ['refunds:write', 'webhooks:read'] }));
    key.when(use(NOW, undefined, 'refunds:read')).thenNothing();
    key.when(use(NOW, undefined, 'webhooks:write')).thenRefused('insufficient_permissions');
  });
});

describe('minting', () => {
  const by = { permissions: ['api_keys:write', 'refunds:read'], ipAllowlist: ['192.0.2.0/24'] };
  const mint = (powers) => (merchant) =>
    issueKey(merchant, by, { ...hashed, livemode: false, ...by, ...powers }, NOW);

  it('allows a weaker key', () => {
    given(created)
      .when(mint({ permissions: ['api_keys:read'], ipAllowlist: ['192.0.2.128/25'] }))
      .thenEmits({ type: 'ApiKeyIssued' });
  });

  it.each([
    { permissions: ['*'] },
    { permissions: ['refunds:write'] },
    { ipAllowlist: [] },
    { ipAllowlist: ['192.0.2.0/23'] },
    { ipAllowlist: ['192.0.2.1', '2001:db8::1'] },
  ])('refuses a stronger one: %j', (powers) => {
    given(created).when(mint(powers)).thenRefused('insufficient_permissions');
  });

  it('does not let a weak key rotate or revoke a strong one', () => {
    const strong = given(created, issued());
    strong
      .when((m) => rotateKey(m, m.keys[0], by, { ...hashed, overlapSeconds: 0 }, NOW))
      .thenRefused('insufficient_permissions');
    strong.when((m) => revokeKey(m.keys[0], by, NOW)).thenRefused('insufficient_permissions');
  });

  it('stops at 100 active keys', () => {
    given(created, ...Array(100).fill(issued()))
      .when(mint({}))
      .thenRefused('limit_reached');
  });
});

describe('rotation', () => {
  const rotate = (now: number) => (m) =>
    rotateKey(m, m.keys[0], FULL_PRIVILEGES, { ...hashed, overlapSeconds: 3600 }, now);

  it('passes the powers on, once, and ends the old key with the overlap', () => {
    const after = given(created, issued({ permissions: ['refunds:read'] }))
      .when(rotate(NOW))
      .thenEmits({ keyId: 'k_2', permissions: ['refunds:read'] }, { type: 'ApiKeyRotated' });
    expect(after.keys[0].expiresAt).toBe('2026-05-27T10:00:00Z');
    expect(() => rotate(NOW)(after)).toThrow('already rotated');
  });

  it('does not revive a key that has expired', () => {
    const after = given(created, issued())
      .when(rotate(NOW + 400 * DAY_MS))
      .thenEmits({}, {});
    expect(after.keys[0].expiresAt).toBe('2027-05-27T09:00:00Z');
  });
});
