import { CreateRequest, ObjectField } from '#libs/runtime/http';
import { EncryptionRequest } from '../creation/create-delivery.dto.js';

export class ReissueRequest extends CreateRequest {
  @ObjectField({
    description:
      'Another recipient key for an `encrypted_payload`. Only the merchant may give one.',
    of: EncryptionRequest,
    code: 'invalid_encryption',
    optional: true,
  })
  encryption?: EncryptionRequest;
}
