import { EncryptionRequest } from '#libs/domain/fulfillment';
import { CreateRequest, ObjectField } from '#libs/runtime/http';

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
