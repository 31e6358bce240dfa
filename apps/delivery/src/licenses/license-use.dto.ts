import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { TextField, TextListField, TimeProperty } from '#libs/runtime/http';
import { ActivationView, LicenseKeyRequest, LicenseSummaryView } from './license.dto.js';
import { INVALID_REASONS, type InvalidReason } from './validity.js';

export class LicenseUseRequest extends LicenseKeyRequest {
  @TextField({
    description: 'A name for this machine or installation, the same each time.',
    max: 200,
    optional: true,
  })
  instance?: string;

  @TextField({
    description:
      "Your service's id. With it, a key of another product, merchant or mode is not valid.",
    max: 64,
    optional: true,
  })
  service_id?: string;
}

export class DeactivateLicenseRequest extends LicenseUseRequest {
  @TextField({ description: "A seat's id, in place of `instance`.", max: 64, optional: true })
  activation_id?: string;
}

export class LicenseFileRequest extends LicenseUseRequest {
  @TextListField({
    description: 'The `kid` of each key that the app trusts. The newest of them signs the file.',
    maxItems: 100,
    max: 64,
    optional: true,
  })
  key_ids?: string[];
}

export class LicenseValidationView {
  @ApiProperty({
    description: 'Whether the licence is in force. For a seat, check `activated` too.',
  })
  valid!: boolean;

  @ApiPropertyOptional({ enum: INVALID_REASONS })
  reason?: InvalidReason;

  @ApiPropertyOptional({ type: Boolean, description: 'Whether the `instance` holds a seat.' })
  activated?: boolean;

  @ApiPropertyOptional({
    type: LicenseSummaryView,
    description: 'Absent for `unknown_key` and `wrong_service`.',
  })
  license?: LicenseSummaryView;
}

export class LicenseSeatsView {
  @ApiProperty({ type: LicenseSummaryView })
  license!: LicenseSummaryView;

  @ApiProperty({ type: [ActivationView], description: 'Oldest first.' })
  activations!: ActivationView[];
}

export class LicenseFileView {
  @ApiProperty({
    description:
      'A JWT of the type `itpay-license+jwt`, which a key of `/.well-known/jwks.json` verifies.',
  })
  file!: string;

  @TimeProperty('Get a new file before then.')
  expires_at!: string;
}
