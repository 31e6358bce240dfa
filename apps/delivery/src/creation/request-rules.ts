import type { EncryptionRequest } from '#libs/contracts';
import { encryptionFrom, invalidEncryption } from '#libs/domain/fulfillment';
import type { CreateDeliveryRequest } from './create-delivery.dto.js';

export function encryptionOf({
  type,
  encryption,
}: { type: string } & Pick<CreateDeliveryRequest, 'encryption'>): EncryptionRequest | undefined {
  if ((type === 'encrypted_payload') !== (encryption !== undefined)) {
    throw invalidEncryption(
      'encryption',
      `${encryption ? 'applies only to' : 'is required for'} type encrypted_payload`,
    );
  }
  return encryption && encryptionFrom(encryption);
}
