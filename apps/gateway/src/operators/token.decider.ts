import { type EventIn, type FieldsOf, type Fold, foldOf } from '#libs/contracts';
import { invalidField, notFound, Refusal, timestamp } from '#libs/kernel';
import { assertNotStronger, statusOf } from '../keys/privileges.js';
import type { Operator } from './operator.js';

const MAX_ACTIVE_TOKENS = 100;

export type TokenEvent = EventIn<'tokens'>;

export interface Token extends Operator {
  hash: string;
  hint: string;
  issuer: Pick<Operator, 'id' | 'name'>;
  issuedAt: string;
  revokedAt?: string;
}

export type WantedToken = Omit<
  FieldsOf<'OperatorTokenIssued'>,
  'issuerId' | 'issuerName' | 'issuedAt'
>;

/** Oldest first. */
export const TOKENS_FOLD: Fold<Token[], TokenEvent> = {
  ...foldOf('tokens', evolve, { version: 1 }),
  ignoresStrays: true,
};

function evolve(tokens: Token[] | undefined = [], event: TokenEvent): Token[] {
  switch (event.type) {
    case 'OperatorTokenIssued': {
      const { tokenId: id, tokenHash: hash, scopes: permissions } = event;
      const { name, hint, ipAllowlist, expiresAt, issuerId, issuerName, issuedAt } = event;
      const token = { id, name, hash, hint, permissions, ipAllowlist, expiresAt };
      return [...tokens, { ...token, issuer: { id: issuerId, name: issuerName }, issuedAt }];
    }
    case 'OperatorTokenRevoked':
      return tokens.map((token) =>
        token.id === event.tokenId ? { ...token, revokedAt: event.revokedAt } : token,
      );
  }
}

export function tokenOf(tokens: Token[] | undefined, id: string): Token {
  const token = tokens?.find((one) => one.id === id);
  if (!token) throw notFound('token', id);
  return token;
}

export function issueToken(
  tokens: Token[] | undefined = [],
  by: Operator,
  wanted: WantedToken,
  now: number,
): TokenEvent[] {
  // The maker's revocation may have been appended since its request was let in.
  if (tokens.some(({ id, revokedAt }) => id === by.id && revokedAt)) {
    throw new Refusal('auth_revoked', 'This token has been revoked.');
  }
  assertNotStronger({ ...wanted, permissions: wanted.scopes }, by, 'create', 'token');
  const endsAt = wanted.expiresAt ? Date.parse(wanted.expiresAt) : Infinity;
  if (endsAt <= now) throw invalidField('expires_at', 'must be in the future');
  if (by.expiresAt && endsAt > Date.parse(by.expiresAt)) {
    const message = `A token cannot create one that outlasts itself: expires_at is after ${by.expiresAt}.`;
    throw new Refusal('insufficient_permissions', message, { field: 'expires_at' });
  }
  if (tokens.filter((token) => statusOf(token, now) === 'active').length >= MAX_ACTIVE_TOKENS) {
    const message = `There can be ${MAX_ACTIVE_TOKENS} active tokens. Revoke one first.`;
    throw new Refusal('limit_reached', message);
  }
  const issuer = { issuerId: by.id, issuerName: by.name };
  return [{ type: 'OperatorTokenIssued', ...wanted, ...issuer, issuedAt: timestamp(now) }];
}

export function revokeToken(token: Token, by: Operator, now: number): TokenEvent[] {
  assertNotStronger(token, by, 'revoke', 'token');
  if (token.revokedAt) return [];
  return [{ type: 'OperatorTokenRevoked', tokenId: token.id, revokedAt: timestamp(now) }];
}
