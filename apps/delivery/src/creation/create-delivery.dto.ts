import {
  CallbackUrlField,
  DELIVERY_TYPES,
  GoodsRequest,
  type ItemRequest,
  ItemsField,
} from '#libs/domain/fulfillment';
import type { JsonObject } from '#libs/kernel';
import { KEY_DERIVATIONS } from '#libs/protocol';
import {
  ChoiceField,
  CreateRequest,
  MetadataField,
  ObjectField,
  TextField,
} from '#libs/runtime/http';
import { ENCRYPTION_ALGORITHM } from '../lifecycle/delivery.dto.js';

export class EncryptionRequest {
  @ChoiceField({ description: 'The cipher.', of: [ENCRYPTION_ALGORITHM] })
  algorithm!: string;

  @TextField({ description: "The recipient's 32-byte X25519 key, in base64.", max: 200 })
  public_key!: string;

  @ChoiceField({
    description: 'How the key is derived.',
    of: KEY_DERIVATIONS,
    default: 'x25519-hkdf',
  })
  key_derivation = 'x25519-hkdf';
}

export class CreateDeliveryRequest extends CreateRequest {
  @TextField({ description: 'A payment that succeeded.', max: 64, code: 'invalid_payment_intent' })
  payment_intent_id!: string;

  @ChoiceField({
    description: 'How the goods reach the buyer.',
    of: DELIVERY_TYPES,
    code: (type) => (typeof type === 'string' ? 'unsupported_type' : undefined),
  })
  type!: (typeof DELIVERY_TYPES)[number];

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
