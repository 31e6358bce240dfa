import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { DELIVERY_STATUSES } from '#libs/contracts';
import { DELIVERY_TYPES, ENCRYPTION_ALGORITHM } from '#libs/domain/fulfillment';
import type { JsonObject } from '#libs/kernel';
import { KEY_DERIVATIONS } from '#libs/protocol';
import {
  ChoiceField,
  FailureView,
  MetadataProperty,
  ObjectView,
  PageQuery,
  PatternField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { ItemView, ORDER_STATUSES } from '../dynamic/item.dto.js';

export class RevokeDeliveryRequest {
  @TextField({ description: 'Shown to whoever tries the link.', max: 500, default: 'unspecified' })
  reason = 'unspecified';
}

export class ListDeliveriesQuery extends PageQuery {
  @PatternField({
    description: "Only this payment's deliveries.",
    pattern: /^pi_\w{1,64}$/,
    expected: 'the id of a payment, starting with pi_',
    optional: true,
  })
  payment_intent_id?: string;

  @ChoiceField({ description: 'Only those in this state.', of: DELIVERY_STATUSES, optional: true })
  status?: string;
}

export class AccessQuery {
  @ChoiceField({
    description: 'Also give the link of a spent delivery, until its `download.again_until`.',
    of: ['1'],
    optional: true,
  })
  again?: string;
}

export class GoodsView {
  @ApiProperty()
  type!: string;

  @ApiPropertyOptional({
    type: String,
    description: 'SHA-256 of the plaintext. A dynamic delivery has one with its receipt.',
  })
  checksum?: string;

  @ApiProperty({ type: 'integer' })
  ttl_seconds!: number;

  @ApiPropertyOptional({ type: String })
  filename?: string;

  @ApiPropertyOptional({ type: 'integer', description: 'For a file.' })
  max_downloads?: number;

  @ApiPropertyOptional({ type: 'integer', description: 'The bytes that the link serves.' })
  size?: number;
}

export class AccessView {
  @ApiProperty({ description: 'Whoever has it can take the goods.' })
  url!: string;

  @ApiPropertyOptional({
    type: String,
    description: 'For people and e-mail: opening it spends nothing.',
  })
  page_url?: string;

  @TimeProperty()
  expires_at!: string;

  @ApiProperty({ enum: ['GET'] })
  method!: string;
}

export class DownloadView {
  @ApiProperty({ description: 'Whether the file is being sent to anyone now.' })
  running!: boolean;

  @ApiProperty({ type: 'integer', description: 'How many responses the link has begun.' })
  started!: number;

  @ApiProperty({ description: 'Whether the link has a copy left, and has not expired.' })
  available!: boolean;

  @TimeProperty('Until then, whoever got the last copy may fetch it again with `again=1`.', false)
  again_until?: string;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'The stored file is damaged. The link does not expire until it is repaired.',
  })
  awaiting_repair?: boolean;
}

export class EncryptionView {
  @ApiProperty({ enum: [ENCRYPTION_ALGORITHM] })
  algorithm!: string;

  @ApiProperty({ enum: KEY_DERIVATIONS })
  key_derivation!: string;

  @ApiPropertyOptional({
    type: String,
    description: "The recipient's, in base64. In the delivery's access, and on its page.",
  })
  public_key?: string;

  @ApiPropertyOptional({ type: String, description: 'Base64; there from `ready` on.' })
  ephemeral_public_key?: string;

  @ApiPropertyOptional({ type: String, description: 'Base64; for the salted derivation.' })
  salt?: string;
}

class ReceiptView {
  @ApiProperty({ description: 'Over id, checksum and `delivered_at`, with `receipt_secret`.' })
  signature!: string;

  @ApiProperty({ enum: ['hmac-sha256'] })
  algorithm!: string;

  @TimeProperty()
  delivered_at!: string;

  @ApiProperty({ description: 'Anyone can verify it with `/.well-known/jwks.json`.' })
  jws!: string;
}

export class DeliveryView extends ObjectView {
  @ApiProperty()
  payment_intent_id!: string;

  @ApiProperty({ enum: DELIVERY_TYPES })
  type!: string;

  @ApiProperty({ enum: DELIVERY_STATUSES })
  status!: string;

  @ApiProperty({ type: GoodsView })
  goods!: GoodsView;

  @ApiPropertyOptional({ type: AccessView })
  access?: AccessView;

  @ApiPropertyOptional({ type: EncryptionView })
  encryption?: EncryptionView;

  @ApiPropertyOptional({ type: ReceiptView })
  receipt?: ReceiptView;

  @ApiPropertyOptional({ type: String })
  callback_url?: string;

  @ApiPropertyOptional({ type: 'integer', description: 'How many copies the link has served.' })
  downloads?: number;

  @ApiPropertyOptional({ type: DownloadView, description: 'For a file, from `ready` on.' })
  download?: DownloadView;

  @ApiPropertyOptional({ type: [ItemView] })
  items?: ItemView[];

  @ApiPropertyOptional({
    type: String,
    enum: ORDER_STATUSES,
    description: 'Of a dynamic delivery, once its items have had an outcome.',
  })
  order_status?: string;

  @ApiPropertyOptional({ type: FailureView })
  failure?: FailureView;

  @TimeProperty(undefined, false)
  confirmed_at?: string;

  @ApiPropertyOptional({ type: String, enum: ['ttl', 'byte_budget', 'unconfirmed', 'reissued'] })
  expiry_reason?: string;

  @TimeProperty(undefined, false)
  expired_at?: string;

  @ApiPropertyOptional({ type: String, description: 'Why it was revoked.' })
  reason?: string;

  @TimeProperty(undefined, false)
  revoked_at?: string;

  @ApiPropertyOptional({ type: String, description: 'The delivery that this one replaces.' })
  reissue_of?: string;

  @ApiPropertyOptional({
    type: String,
    description: 'The delivery that replaces this one, whose link is dead.',
  })
  reissued_as?: string;

  @TimeProperty(undefined, false)
  reissued_at?: string;

  @ApiPropertyOptional({ type: String, enum: ['merchant', 'payer'] })
  reissued_by?: string;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'Whether the caller may reissue it now. The holder of a link is not told.',
  })
  can_reissue?: boolean;

  @ApiPropertyOptional({
    type: 'integer',
    description: "For the payer: what is left of the service's `reissues`.",
  })
  reissues_left?: number;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'For the payer: there if a reissue now would take nothing from `reissues_left`.',
  })
  free_reissue?: boolean;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'For the buyer: there while the operator has its file taken down.',
  })
  taken_down?: boolean;

  @ApiPropertyOptional({ type: String, description: 'The edition that offered these goods.' })
  edition_id?: string;

  @ApiPropertyOptional({
    type: 'integer',
    description: "Which of its price's `fulfillments` it delivers, counting from 0.",
  })
  fulfillment_index?: number;

  @MetadataProperty()
  metadata!: JsonObject;
}

export class PayerAccessView {
  @ApiProperty()
  access_url!: string;

  @ApiPropertyOptional({ type: String })
  page_url?: string;

  @ApiPropertyOptional({ type: [ItemView] })
  items?: ItemView[];

  @TimeProperty()
  expires_at!: string;

  @ApiProperty({ type: GoodsView })
  goods!: GoodsView;

  @ApiPropertyOptional({ type: EncryptionView })
  encryption?: EncryptionView;
}
