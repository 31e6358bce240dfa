import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import {
  type DefaultTerms,
  type FundsHolder,
  MERCHANT_STATUSES,
  type MerchantProfile,
  type MerchantStatus,
  merchantStatusOf,
} from '#libs/contracts';
import { presentSupport, SupportView } from '#libs/domain/directory';
import { CreateRequest, EmailField, TextField, TimeProperty } from '#libs/runtime/http';
import {
  FeeField,
  FundsHolderField,
  LimitsField,
  LimitsRequest,
  presentTerms,
  TermsView,
} from './terms.dto.js';

export class CreateMerchantRequest extends CreateRequest {
  @TextField({ description: 'The name that buyers see.', max: 200, example: 'Example Press' })
  name!: string;

  @EmailField({ description: 'Where the operator can reach the merchant.', optional: true })
  email?: string;

  @FundsHolderField()
  funds_held_by?: FundsHolder;

  @FeeField()
  fee_percent?: string;

  @LimitsField()
  limits?: LimitsRequest;
}

export class SecretsView {
  @ApiProperty({ description: 'Verifies webhooks and callbacks.' })
  webhook_secret!: string;

  @ApiProperty({ description: "Verifies a receipt's `signature`." })
  receipt_secret!: string;
}

export class CredentialsView extends SecretsView {
  @ApiProperty({ description: 'Shown only here; the gateway keeps its hash.' })
  api_key!: string;
}

export class MerchantView extends TermsView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  name!: string;

  @ApiPropertyOptional({ type: String })
  email?: string;

  @ApiProperty({
    enum: MERCHANT_STATUSES,
    description: 'Unless it is `active`, new payments and changes get `merchant_suspended`.',
  })
  status!: MerchantStatus;

  @ApiProperty({
    type: String,
    nullable: true,
    description: 'What the operator gave as the reason.',
  })
  status_reason!: string | null;

  @ApiProperty({ type: String, format: 'date-time', nullable: true })
  status_changed_at!: string | null;

  @ApiProperty({ type: SupportView, description: 'How buyers reach the merchant.' })
  support!: SupportView;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

export class NewMerchantView extends MerchantView {
  @ApiProperty({ type: CredentialsView })
  live!: CredentialsView;

  @ApiProperty({ type: CredentialsView })
  test!: CredentialsView;
}

export function presentMerchant(merchant: MerchantProfile, defaults: DefaultTerms): MerchantView {
  const { id, name, email, createdAt } = merchant;
  return {
    id,
    name,
    email,
    status: merchantStatusOf(merchant),
    status_reason: merchant.statusChange?.reason ?? null,
    status_changed_at: merchant.statusChange?.changedAt ?? null,
    support: presentSupport(merchant.support),
    ...presentTerms(merchant, defaults),
    created: createdAt,
    created_at: createdAt,
  };
}

export class WebhookSecretView {
  @ApiProperty()
  webhook_secret!: string;

  @TimeProperty('Until then the secret before this one signs as well.')
  previous_secret_expires_at!: string;
}
