import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { MAIL_KINDS, PAYMENT_STATUSES } from '#libs/contracts';
import { SellerView } from '#libs/domain/directory';
import type { JsonObject } from '#libs/kernel';
import { MetadataProperty, TimeProperty } from '#libs/runtime/http';
import { AccessLogEntryView } from '../access-logs/access-log.dto.js';
import { ConfirmationView } from '../confirmations/confirmation.dto.js';
import { EvidenceDeliveryView } from '../evidence/delivery-section.js';
import {
  EvidenceAmountView,
  EvidenceDiscountView,
  EvidenceRefundView,
} from '../evidence/payment-section.js';
import { ActivationView } from '../licenses/license.dto.js';

class ExportedPayerView {
  @ApiPropertyOptional({ type: String })
  email?: string;

  @ApiPropertyOptional({ type: String })
  locale?: string;

  @ApiPropertyOptional({ type: String })
  human_id?: string;

  @ApiPropertyOptional({ type: String })
  agent_id?: string;
}

export class ExportedDeliveryView extends EvidenceDeliveryView {
  @MetadataProperty()
  metadata!: JsonObject;

  @ApiProperty({
    type: 'array',
    items: { type: 'object', additionalProperties: true },
    description: 'Of each item.',
  })
  custom_fields!: JsonObject[];

  @ApiPropertyOptional({ type: String, description: 'The signed receipt.' })
  receipt_jws?: string;

  @ApiProperty({ type: [AccessLogEntryView] })
  access_log!: AccessLogEntryView[];
}

export class ExportedMailView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ enum: MAIL_KINDS })
  kind!: string;

  @ApiProperty()
  to!: string;

  @TimeProperty()
  created_at!: string;
}

class ExportedLicenseView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ type: [ActivationView], description: 'The seats in use.' })
  activations!: ActivationView[];
}

export class ExportedPaymentView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  service_id!: string;

  @ApiPropertyOptional({ type: String })
  subscription_id?: string;

  @ApiPropertyOptional({ type: String })
  description?: string;

  @ApiProperty({ enum: PAYMENT_STATUSES })
  status!: string;

  @ApiProperty({ type: EvidenceAmountView })
  amount!: EvidenceAmountView;

  @ApiPropertyOptional({ type: 'integer', description: 'If it is more than 1.' })
  quantity?: number;

  @ApiPropertyOptional({ type: EvidenceDiscountView })
  discount?: EvidenceDiscountView;

  @ApiProperty()
  channel!: string;

  @ApiPropertyOptional({ type: String })
  channel_transaction_id?: string;

  @ApiProperty({ type: ExportedPayerView })
  payer!: ExportedPayerView;

  @MetadataProperty()
  metadata!: JsonObject;

  @TimeProperty()
  created_at!: string;

  @TimeProperty(undefined, false)
  succeeded_at?: string;

  @ApiProperty({ type: [EvidenceRefundView] })
  refunds!: EvidenceRefundView[];

  @ApiProperty({ type: [ExportedDeliveryView] })
  deliveries!: ExportedDeliveryView[];

  @ApiProperty({ type: [ExportedLicenseView] })
  licenses!: ExportedLicenseView[];

  @ApiProperty({ type: [ConfirmationView], description: "The merchant's own delivery reports." })
  confirmations!: ConfirmationView[];
}

/** It has no link, key or secret in it, so it can be handed to the buyer as it is. */
export class BuyerExportView {
  @ApiProperty({ description: 'The address or the id that was asked for.' })
  buyer!: string;

  @ApiProperty({ type: SellerView })
  seller!: SellerView;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  exported_at!: string;

  @ApiProperty({ type: [ExportedPaymentView], description: 'Oldest first, unpaid ones too.' })
  payments!: ExportedPaymentView[];

  @ApiProperty({ type: [ExportedMailView], description: 'The mail about those payments.' })
  mail!: ExportedMailView[];

  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: 'Null if this is all. Otherwise send it as `offset` for the next payments.',
  })
  next_offset!: number | null;
}
