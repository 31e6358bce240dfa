import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';

class ActivityAmountView {
  @ApiProperty({ description: 'In minor units.' })
  value!: number;

  @ApiProperty()
  currency!: string;
}

class ActivityOverridesView {
  @ApiPropertyOptional({ description: 'A decimal.' })
  fee_percent?: string;

  @ApiPropertyOptional({ type: 'integer' })
  deliveries_per_minute?: number;

  @ApiPropertyOptional({ type: 'integer' })
  storage_bytes?: number;
}

export class ActivityDetailsView {
  @ApiPropertyOptional({ type: ActivityAmountView })
  amount?: ActivityAmountView;

  @ApiPropertyOptional()
  channel?: string;

  @ApiPropertyOptional({
    type: 'integer',
    description: 'Of keys, units, webhooks, payments or problems.',
  })
  count?: number;

  @ApiPropertyOptional()
  funds_held_by?: string;

  @ApiPropertyOptional({
    type: ActivityOverridesView,
    description: "The merchant's own terms from then on. The others are the gateway's defaults.",
  })
  overrides?: ActivityOverridesView;

  @ApiPropertyOptional({ type: [String], description: "Of a new key, or a new token's scopes." })
  permissions?: string[];

  @ApiPropertyOptional({ description: 'As the operator gave it to the merchant.' })
  reason?: string;

  @ApiPropertyOptional()
  refund_id?: string;

  @ApiPropertyOptional()
  role?: string;

  @ApiPropertyOptional()
  previous_role?: string;
}
