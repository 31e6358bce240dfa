import type { EncryptionRequest } from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { EnvelopeError, parseRecipientKey } from '#libs/protocol';
import type { CreateDeliveryRequest } from './create-delivery.dto.js';

function refuse(field: string, problem: string): Refusal {
  return new Refusal('invalid_encryption', `${field} ${problem}.`, { field });
}

export function encryptionOf({
  type,
  encryption,
}: { type: string } & Pick<CreateDeliveryRequest, 'encryption'>): EncryptionRequest | undefined {
  if ((type === 'encrypted_payload') !== (encryption !== undefined)) {
    throw refuse(
      'encryption',
      `${encryption ? 'applies only to' : 'is required for'} type encrypted_payload`,
    );
  }
  if (!encryption) return undefined;
  try {
    const recipientKey = Buffer.from(parseRecipientKey(encryption.public_key)).toString('base64');
    return { recipientKey, keyDerivation: encryption.key_derivation };
  } catch (error) {
    if (!(error instanceof EnvelopeError)) throw error;
    throw refuse('encryption.public_key', error.message);
  }
}
