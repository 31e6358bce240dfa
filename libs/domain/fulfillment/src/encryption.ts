import type { EncryptionRequest as StoredEncryption, Fulfillment } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { EnvelopeError, KEY_DERIVATIONS, parseRecipientKey } from '#libs/protocol';
import { ChoiceField, TextField } from '#libs/runtime/http';

export const ENCRYPTION_ALGORITHM = 'xchacha20-poly1305';

class RecipientKey {
  @TextField({ description: "The recipient's 32-byte X25519 key, in base64.", max: 200 })
  public_key!: string;

  @ChoiceField({
    description: 'How the key is derived.',
    of: KEY_DERIVATIONS,
    default: 'x25519-hkdf',
  })
  key_derivation = 'x25519-hkdf';
}

export class EncryptionRequest extends RecipientKey {
  @ChoiceField({ description: 'The cipher.', of: [ENCRYPTION_ALGORITHM] })
  algorithm!: string;
}

/** The protocol requires `algorithm` only on a delivery. */
export class PurchaseEncryption extends RecipientKey {
  @ChoiceField({ description: 'The cipher.', of: [ENCRYPTION_ALGORITHM], optional: true })
  algorithm?: string;
}

export function invalidEncryption(field: string, problem: string): Refusal {
  return new Refusal('invalid_encryption', `${field} ${problem}.`, { field });
}

export function encryptionFrom(request: RecipientKey): StoredEncryption {
  try {
    const recipientKey = Buffer.from(parseRecipientKey(request.public_key)).toString('base64');
    return { recipientKey, keyDerivation: request.key_derivation };
  } catch (error) {
    if (!(error instanceof EnvelopeError)) throw error;
    throw invalidEncryption('encryption.public_key', error.message);
  }
}

/** A block of a file becomes one of an encrypted file, if the buyer gave a key. */
export function encryptedTo(
  encryption: StoredEncryption | undefined,
  block: Fulfillment,
): Fulfillment & { encryption?: StoredEncryption } {
  if (!encryption || block.deliveryType !== 'signed_url') return block;
  return { ...block, deliveryType: 'encrypted_payload', encryption };
}
