import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ITEM_STATUSES } from '#libs/contracts';
import { ItemRequest } from '#libs/domain/fulfillment';
import { IntegerField } from '#libs/runtime/http';

export const ORDER_STATUSES = ['completed', 'partially_completed'] as const;

export class ItemView extends ItemRequest {
  @ApiProperty({ type: 'integer', description: 'Counts from 1.' })
  number!: number;

  @ApiProperty({ enum: ITEM_STATUSES })
  status!: string;

  @ApiProperty({ type: [String], description: "The lines of the handler's answer." })
  deliverables!: string[];

  @ApiPropertyOptional({
    type: Boolean,
    description: 'They are too long for a list or a webhook. Read the delivery, or its access.',
  })
  deliverables_omitted?: boolean;

  @ApiPropertyOptional({
    type: 'array',
    items: { type: 'integer' },
    description: 'The places in `deliverables`, from 0, at which a new key replaces a bad one.',
  })
  replaced_indexes?: number[];

  @ApiPropertyOptional({
    type: String,
    description: 'SHA-256 of the salt and the deliverables, joined by line feeds.',
  })
  checksum?: string;

  @ApiPropertyOptional({ type: String })
  salt?: string;

  @ApiPropertyOptional({
    type: 'integer',
    description: 'How many fewer deliverables it has than its quantity. A retry asks for those.',
  })
  shortfall?: number;

  @ApiProperty({ type: String, nullable: true, description: 'For the buyer. Show it as text.' })
  error!: string | null;

  @ApiPropertyOptional({
    type: String,
    enum: ['out_of_stock', 'seller_message', 'not_delivered'],
    description: "With `seller_message`, `error` is in the handler's own words.",
  })
  error_code?: string;

  @ApiPropertyOptional({ type: String, description: 'What went wrong. Not shown to the payer.' })
  cause?: string;

  @ApiPropertyOptional({
    type: String,
    description: "The first 1,000 characters of the handler's error. Not shown to the payer.",
  })
  response_body?: string;
}

export class RetryRequest {
  @IntegerField({
    description: "An item's `number`; if left out, every one that failed or has a shortfall.",
    min: 1,
    max: 100,
    optional: true,
  })
  item?: number;
}
