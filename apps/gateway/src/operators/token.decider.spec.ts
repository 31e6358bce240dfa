import { expect, it } from 'vitest';
import { deciderSpec } from '#testing/test-kit';
import { refusalOf } from '../keys/privileges.js';
import { issueToken, revokeToken, TOKENS_FOLD } from './token.decider.js';

const given = deciderSpec(TOKENS_FOLD.evolve);
const NOW = Date.parse('2026-05-27T09:00:00Z');
const ADMIN = { id: 'admin', name: 'Admin token', permissions: ['*'], ipAllowlist: [] };
const wanted = { tokenId: 'tok_new', name: 'New', scopes: ['*'], ipAllowlist: [] };
const issued = (tokenId, fields = {}) => ({
  type: 'OperatorTokenIssued',
  ...wanted,
  tokenId,
  ...fields,
});
const revoked = { type: 'OperatorTokenRevoked', tokenId: 'tok_0', revokedAt: 'earlier' };
const hundred = Array.from({ length: 100 }, (_, at) => issued(`tok_${at}`));
const issue = (tokens) => issueToken(tokens, ADMIN, wanted, NOW);

it('allows a hundred active tokens', () => {
  given(...hundred)
    .when(issue)
    .thenRefused('limit_reached');
  given(...hundred, revoked)
    .when(issue)
    .thenEmits({ type: 'OperatorTokenIssued', issuerId: 'admin' });
});

it('lets a token make no other once it is revoked, even in a request under way', () =>
  void given(issued('tok_0'), revoked)
    .when((tokens) => issueToken(tokens, { ...ADMIN, id: 'tok_0' }, wanted, NOW))
    .thenRefused('auth_revoked'));

it('revokes a token once', () =>
  void given(issued('tok_0'), revoked)
    .when(([token]) => revokeToken(token, ADMIN, NOW))
    .thenNothing());

it('takes a token until the moment that it expires', () => {
  const [token] = TOKENS_FOLD.evolve([], issued('tok_0', { expiresAt: '2026-05-27T09:00:00Z' }));
  expect(refusalOf(token, 'token', '192.0.2.1', NOW - 1)).toBeUndefined();
  expect(refusalOf(token, 'token', '192.0.2.1', NOW)?.code).toBe('auth_expired');
});
