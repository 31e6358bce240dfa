import { createPublicKey, sign, verify, type KeyObject } from 'node:crypto';
import { KEY_BYTES, privateKeyFrom, rawPublicKeyOf } from './raw-keys.js';
import type { ReceiptFacts } from './receipts.js';
import { base64urlJson, sha256 } from './signing.js';

export type ReceiptClaims = ReceiptFacts & {
  /** Ties the receipt to the delivery's history: the hash of its stream's head. */
  streamHash: string;
  livemode: boolean;
  merchantId: string;
};

export interface PublicJwk {
  kty: 'OKP';
  crv: 'Ed25519';
  x: string;
  kid: string;
  alg: 'EdDSA';
  use: 'sig';
}

export class ReceiptVerificationError extends Error {
  override readonly name = 'ReceiptVerificationError';
}

const COMPACT_JWS = /^([\w-]+)\.([\w-]+)\.([\w-]*)$/;

/** Signs receipts that anyone can check against the published `jwk`. */
export class ReceiptSigner {
  readonly jwk: PublicJwk;
  readonly #privateKey: KeyObject;

  constructor(seed: Uint8Array) {
    if (seed.length !== KEY_BYTES) {
      throw new RangeError(`An Ed25519 seed must be ${KEY_BYTES} bytes, but is ${seed.length}.`);
    }
    this.#privateKey = privateKeyFrom('ed25519', seed);
    const x = rawPublicKeyOf(this.#privateKey).toString('base64url');
    // RFC 7638 hashes exactly these members, in this order.
    const kid = sha256(JSON.stringify({ crv: 'Ed25519', kty: 'OKP', x })).toString('base64url');
    this.jwk = { kty: 'OKP', crv: 'Ed25519', x, kid, alg: 'EdDSA', use: 'sig' };
  }

  sign(claims: ReceiptClaims): string {
    return this.signDocument(undefined, {
      delivery_id: claims.deliveryId,
      checksum: claims.checksum,
      delivered_at: claims.deliveredAt,
      stream_hash: claims.streamHash,
      merchant_id: claims.merchantId,
      livemode: claims.livemode,
    });
  }

  /** `type` is the JWS's `typ`, so that one kind of document cannot pass for another. */
  signDocument(type: string | undefined, document: object): string {
    const header = base64urlJson({ alg: this.jwk.alg, kid: this.jwk.kid, typ: type });
    const payload = base64urlJson(document);
    const signature = sign(null, Buffer.from(`${header}.${payload}`), this.#privateKey);
    return `${header}.${payload}.${signature.toString('base64url')}`;
  }
}

/** The claims of a receipt that one of `keys` signed. Anything else throws. */
export function verifyReceiptJws(jws: string, keys: PublicJwk[]): ReceiptClaims {
  return claimsOf(verifyDocument(undefined, 'receipt', jws, keys));
}

/** The payload of what `signDocument` signed as that type. Errors call the document by `noun`. */
export function verifyDocument(
  type: string | undefined,
  noun: string,
  jws: string,
  keys: PublicJwk[],
): Record<string, unknown> {
  const [, header, payload, signature] = COMPACT_JWS.exec(jws.trim()) ?? [];
  if (header === undefined || payload === undefined || signature === undefined) {
    throw new ReceiptVerificationError(
      `The ${noun} is not a compact JWS: three base64url parts joined by dots.`,
    );
  }
  const fields = decodeObject(header, `${noun}'s header`);
  const key = signingKey(fields, noun, keys);
  const signatureBytes = Buffer.from(signature, 'base64url');
  // The last character has spare bits, which decoding ignores.
  const isCanonical = signatureBytes.toString('base64url') === signature;
  if (!isCanonical || !verify(null, Buffer.from(`${header}.${payload}`), key, signatureBytes)) {
    throw new ReceiptVerificationError(`The signature does not match: the ${noun} was altered.`);
  }
  if (fields.typ !== type) {
    throw new ReceiptVerificationError(`The signed document is not a ${noun}.`);
  }
  return decodeObject(payload, `${noun}'s payload`);
}

function signingKey(header: Record<string, unknown>, noun: string, keys: PublicJwk[]): KeyObject {
  if (header.alg !== 'EdDSA') {
    throw new ReceiptVerificationError(`The ${noun} is not signed with EdDSA.`);
  }
  const jwk = keys.find(({ kid }) => kid === header.kid);
  if (!jwk) {
    throw new ReceiptVerificationError(`The ${noun} names a key that is not among those given.`);
  }
  try {
    return createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x: jwk.x }, format: 'jwk' });
  } catch {
    throw new ReceiptVerificationError(`The key ${jwk.kid} is not an Ed25519 public key.`);
  }
}

function decodeObject(encoded: string, partName: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(Buffer.from(encoded, 'base64url').toString());
  } catch {
    throw new ReceiptVerificationError(`The ${partName} is not JSON.`);
  }
  if (typeof value !== 'object' || value === null) {
    throw new ReceiptVerificationError(`The ${partName} is not a JSON object.`);
  }
  return value as Record<string, unknown>;
}

function claimsOf(payload: Record<string, unknown>): ReceiptClaims {
  const missing = (field: string): never => {
    throw new ReceiptVerificationError(`The signed payload is not a receipt: it lacks ${field}.`);
  };
  const text = (field: string): string => {
    const value = payload[field];
    return typeof value === 'string' ? value : missing(field);
  };
  return {
    deliveryId: text('delivery_id'),
    checksum: text('checksum'),
    deliveredAt: text('delivered_at'),
    streamHash: text('stream_hash'),
    merchantId: text('merchant_id'),
    livemode: typeof payload.livemode === 'boolean' ? payload.livemode : missing('livemode'),
  };
}
