import { hashJson, isJsonObject, type Json, type JsonObject, OperatorError } from '#libs/kernel';
import {
  type PublicJwk,
  ReceiptVerificationError,
  verifyDocument,
  verifyReceiptJws,
} from '#libs/protocol';
import type { ReceiptInput } from './receipt-input.js';

const EVIDENCE_JWS_TYPE = 'itpay-evidence+jws';

export interface Receipt {
  delivery_id: string;
  merchant_id: string;
  livemode: boolean;
  checksum: string;
  delivered_at: string;
  stream_hash: string;
}

/** The signed claims. Throws `ReceiptVerificationError` if anything in the input is at odds with them. */
export function checkReceiptInput(input: ReceiptInput, keys: PublicJwk[]): Receipt {
  if (input.kind === 'evidence') return checkBundle(input.bundle, keys);
  return checkReceipt(input.jws, input.stated, keys);
}

function checkReceipt(jws: string, stated: Record<string, unknown>, keys: PublicJwk[]): Receipt {
  const claims = verifyReceiptJws(jws, keys);
  const receipt: Receipt = {
    delivery_id: claims.deliveryId,
    merchant_id: claims.merchantId,
    livemode: claims.livemode,
    checksum: claims.checksum,
    delivered_at: claims.deliveredAt,
    stream_hash: claims.streamHash,
  };
  for (const [claim, signed] of Object.entries(receipt)) {
    if (stated[claim] === undefined || agrees(claim, stated[claim], signed)) continue;
    throw new ReceiptVerificationError(
      `The document gives ${claim} as ${JSON.stringify(stated[claim]).slice(0, 100)}, but its receipt was signed for ${JSON.stringify(signed)}.`,
    );
  }
  return receipt;
}

/** A program that stores a delivery may write its time or its checksum in another way. */
function agrees(claim: string, stated: unknown, signed: unknown): boolean {
  if (typeof stated !== 'string' || typeof signed !== 'string') return stated === signed;
  if (claim === 'checksum') return stated.toLowerCase() === signed;
  const isInstant = claim === 'delivered_at' && /(Z|[+-]\d\d:?\d\d)$/.test(stated);
  return isInstant ? Date.parse(stated) === Date.parse(signed) : stated === signed;
}

function checkBundle({ jws, ...bundle }: JsonObject, keys: PublicJwk[]): Receipt {
  if (typeof jws !== 'string') {
    throw new ReceiptVerificationError('The bundle has no signature: its jws was removed.');
  }
  const claims = verifyDocument(EVIDENCE_JWS_TYPE, 'bundle', jws, keys);
  if (!hashesTo(bundle, claims.bundle_sha256)) {
    throw new ReceiptVerificationError(
      'The bundle was altered after it was signed. Only its white space and key order may change.',
    );
  }
  const hashes = chainOf(bundle.events);
  if (!isJsonObject(bundle.receipt) || typeof bundle.receipt.jws !== 'string') {
    throw new OperatorError(
      'The bundle is genuine, but has no receipt: nothing had been delivered.',
    );
  }
  const receipt = checkReceipt(bundle.receipt.jws, claims, keys);
  if (hashes.includes(receipt.stream_hash)) return receipt;
  throw new ReceiptVerificationError(
    "The receipt was signed for another history than the bundle's.",
  );
}

function hashesTo(bundle: JsonObject, expected: unknown): boolean {
  try {
    return hashJson(bundle) === expected;
  } catch {
    // It has no canonical form, so it cannot be what the gateway hashed.
    return false;
  }
}

/** Each event's hash, worked out afresh. */
function chainOf(events: Json | undefined): string[] {
  const hashes: string[] = [];
  for (const event of Array.isArray(events) ? events.filter(isJsonObject) : []) {
    const { stream, revision, id, type, data, metadata } = event;
    if (!isJsonObject(metadata) || metadata.previousHash !== (hashes.at(-1) ?? '')) {
      throw new ReceiptVerificationError(`The bundle's chain breaks at event ${hashes.length}.`);
    }
    hashes.push(hashJson({ stream, revision, id, type, data, metadata }));
  }
  return hashes;
}
