import { base64urlJson, equalInConstantTime, hmacSha256 } from './signing.js';

export interface LinkClaims {
  deliveryId: string;
  expiresAt: string;
  checksum: string;
  nonce: string;
}

/** The query of a download link. */
export interface LinkParameters {
  token: string;
  expires: string;
  sig: string;
}

const PARAMETER_NAMES = ['token', 'expires', 'sig'] as const;

export function signLink(claims: LinkClaims, key: Uint8Array): LinkParameters {
  const { deliveryId, expiresAt, checksum, nonce } = claims;
  return {
    token: base64urlJson({ sub: deliveryId, exp: expiresAt, chk: checksum, nonce }),
    expires: expiresAt,
    sig: hmacSha256('hex', key, deliveryId + expiresAt + checksum + nonce),
  };
}

/**
 * Whether a parsed query is that of the link with these claims. The link is signed again and
 * compared as text: nothing presented is decoded, so no second spelling of it can pass. Other
 * parameters are ignored, because mail and chat services add their own.
 */
export function linkMatches(
  claims: LinkClaims,
  key: Uint8Array,
  presented: Record<string, unknown>,
): boolean {
  const expected = signLink(claims, key);
  // All three are compared before any verdict, so that timing does not tell which one was wrong.
  const verdicts = PARAMETER_NAMES.map((name) => {
    const value = presented[name];
    return typeof value === 'string' && equalInConstantTime(value, expected[name]);
  });
  return !verdicts.includes(false);
}
