import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { RecordView, TimeProperty } from '#libs/runtime/http';
import { REPORT_STATUSES, REPORT_TYPES } from './report-statuses.js';

export class ShippingAddressView {
  @ApiPropertyOptional() country?: string;
  @ApiPropertyOptional() state?: string;
  @ApiPropertyOptional() city?: string;
  @ApiPropertyOptional() zip?: string;
  @ApiPropertyOptional() street?: string;
  @ApiPropertyOptional() firstname?: string;
  @ApiPropertyOptional() lastname?: string;
  @ApiPropertyOptional() phone?: string;
  @ApiPropertyOptional() email?: string;
}

export class AttachmentView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  filename!: string;

  @ApiProperty({ description: 'As the sender declared it.' })
  content_type!: string;

  @ApiProperty({ type: 'integer' })
  size!: number;

  @ApiProperty({ description: 'SHA-256, in hex.' })
  checksum!: string;
}

export class ConfirmationView extends RecordView {
  @ApiProperty()
  payment_intent_id!: string;

  @ApiPropertyOptional()
  merchant_reference_id?: string;

  @ApiProperty({ enum: REPORT_TYPES })
  type!: string;

  @ApiProperty({ enum: REPORT_STATUSES })
  status!: string;

  @ApiProperty()
  refundable!: boolean;

  @TimeProperty()
  estimated_delivery_datetime!: string;

  @TimeProperty()
  estimated_update_datetime!: string;

  @TimeProperty(undefined, false)
  status_changed_datetime?: string;

  @ApiProperty()
  reason!: string;

  @ApiProperty()
  details!: string;

  @ApiPropertyOptional()
  product_description?: string;

  @ApiPropertyOptional()
  recipient_feedback?: string;

  @ApiPropertyOptional()
  carrier_type?: string;

  @ApiPropertyOptional()
  carrier_tracking_id?: string;

  @ApiPropertyOptional()
  received_by?: string;

  @ApiProperty({ type: ShippingAddressView })
  shipping_address!: ShippingAddressView;

  @ApiProperty({ type: [AttachmentView] })
  attachments!: AttachmentView[];

  @ApiPropertyOptional({ type: [String], description: 'Sent in place of files; never fetched.' })
  attachment_urls?: string[];
}

export class ReportAcceptedView {
  @ApiProperty({ type: 'integer', enum: [1] })
  success!: 1;

  @ApiProperty({ description: "The confirmation's id." })
  id!: string;

  @ApiProperty({ type: [String], description: 'What was assumed, or left out of the record.' })
  notices!: string[];
}

/** The part of a report that is sealed in the log. */
export type Particulars = Pick<
  ConfirmationView,
  | 'merchant_reference_id'
  | 'reason'
  | 'details'
  | 'product_description'
  | 'recipient_feedback'
  | 'carrier_type'
  | 'carrier_tracking_id'
  | 'received_by'
  | 'shipping_address'
  | 'attachment_urls'
>;
