import {
  CallbackUrlField,
  EncryptionRequest,
  GoodsRequest,
  type ItemRequest,
  ItemsField,
  REQUESTED_TYPES,
} from '#libs/domain/fulfillment';
import type { JsonObject } from '#libs/kernel';
import {
  ChoiceField,
  CreateRequest,
  MetadataField,
  ObjectField,
  TextField,
} from '#libs/runtime/http';

export class CreateDeliveryRequest extends CreateRequest {
  @TextField({ description: 'A payment that succeeded.', max: 64, code: 'invalid_payment_intent' })
  payment_intent_id!: string;

  @ChoiceField({
    description: 'How the goods reach the buyer.',
    of: REQUESTED_TYPES,
    code: (type) => (typeof type === 'string' ? 'unsupported_type' : undefined),
  })
  type!: (typeof REQUESTED_TYPES)[number];

  @ObjectField({ description: 'What is delivered.', of: GoodsRequest, code: 'invalid_goods' })
  goods!: GoodsRequest;

  @ObjectField({
    description: 'For `encrypted_payload`.',
    of: EncryptionRequest,
    code: 'invalid_encryption',
    optional: true,
  })
  encryption?: EncryptionRequest;

  @CallbackUrlField()
  callback_url?: string;

  @ItemsField()
  items?: ItemRequest[];

  @MetadataField()
  metadata?: JsonObject;
}
