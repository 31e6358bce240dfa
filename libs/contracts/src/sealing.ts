import { type Scope, scopeKey } from '#libs/kernel';

export type SealedKind =
  | 'webhook-secret'
  | 'receipt-secret'
  | 'source-url'
  | 'call-url'
  | 'call-body'
  | 'call-response'
  | 'access-url'
  | 'endpoint-secret'
  | 'channel-credentials'
  | 'password-hash'
  | 'totp-secret'
  | 'cursor'
  | 'deliverables'
  | 'confirmation'
  | 'buyer-key'
  | 'personal'
  | 'access-log'
  | 'mail-body'
  | 'success-url'
  | 'pool-keys'
  | 'license-key';

/** The associated data of a `sealed_` field: it opens only as that kind of thing, for its owner. */
export function sealedAs(kind: SealedKind, owner: Scope): string {
  return `${kind}:${scopeKey(owner)}`;
}
