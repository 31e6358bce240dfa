import { equalInConstantTime, hmacSha256 } from './signing.js';

export interface ReceiptFacts {
  deliveryId: string;
  /** SHA-256 of the plaintext goods, in lower-case hex. */
  checksum: string;
  /** Exactly as the API shows it: the text is signed, not the instant. */
  deliveredAt: string;
}

/** The shared-secret receipt. It convinces the merchant; only the JWS convinces anyone else. */
export function signReceipt(facts: ReceiptFacts, receiptSecret: string): string {
  const { deliveryId, checksum, deliveredAt } = facts;
  return hmacSha256('hex', receiptSecret, deliveryId + checksum + deliveredAt);
}

export function verifyReceipt(
  facts: ReceiptFacts,
  receiptSecret: string,
  signature: string,
): boolean {
  return equalInConstantTime(signReceipt(facts, receiptSecret), signature.toLowerCase());
}
