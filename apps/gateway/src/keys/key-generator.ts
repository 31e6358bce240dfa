import { randomBytes } from 'node:crypto';
import { hmacSha256, isId, newId, type Scope, sha256Hex } from '#libs/kernel';
import type { Keyring } from '#libs/runtime/secrets';
import type { HashedKey } from './api-key.decider.js';

const API_KEY = /^sk_(?:liv|test)_([0-9A-Z]{26})[0-9a-f]{48}$/;
const SECRET_BYTES = 24;

/** The merchant that the key claims to be of. */
export function merchantIdIn(apiKey: string): string | undefined {
  const merchantId = `m_${API_KEY.exec(apiKey)?.[1] ?? ''}`;
  return isId('m', merchantId) ? merchantId : undefined;
}

/**
 * Generates the keys of one request. A repeated request must show the same keys, but only hashes are
 * stored, so keys are derived from the request's credential and idempotency key.
 */
export class KeyGenerator {
  /** Scopes idempotency keys to the credential: with another one, a repeat would derive other keys. */
  readonly owner: string;
  private readonly seed: Buffer;

  constructor(keyring: Keyring, credential: string, idempotencyKey: string | undefined) {
    const secret = hmacSha256(keyring.derive('api-keys'), credential);
    this.owner = sha256Hex(secret);
    this.seed = idempotencyKey === undefined ? randomBytes(32) : hmacSha256(secret, idempotencyKey);
  }

  generate(owner: Scope): HashedKey {
    const keyId = newId('k');
    const text = this.textOf(owner, keyId);
    return { keyId, keyHash: sha256Hex(text), hint: text.slice(-4) };
  }

  /** A key names its merchant, so it is checked against that one stream and needs no read model. */
  textOf({ merchantId, livemode }: Scope, keyId: string): string {
    return `sk_${livemode ? 'liv' : 'test'}_${merchantId.slice('m_'.length)}${this.secretOf(keyId)}`;
  }

  secretOf(id: string): string {
    return hmacSha256(this.seed, id).toString('hex', 0, SECRET_BYTES);
  }
}
