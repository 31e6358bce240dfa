import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { IsString, Length } from 'class-validator';
import { PERMISSIONS } from '#libs/permissions';
import { EmailField, field, type FieldOptions, TextField, TimeProperty } from '#libs/runtime/http';
import { MerchantView } from '../merchants/merchant.dto.js';
import { MailLocaleField, MemberView, NameField } from './member.dto.js';
import { type Link, LINK_PURPOSES } from './team.state.js';

const MAX_PASSWORD_LENGTH = 256;

export function PasswordField(
  minLength: number,
  options: FieldOptions = { description: 'Of the dashboard.' },
): PropertyDecorator {
  return field(options, {
    expected: `${minLength} to ${MAX_PASSWORD_LENGTH} characters long`,
    schema: { type: String, format: 'password', minLength, maxLength: MAX_PASSWORD_LENGTH },
    validators: [IsString(), Length(minLength, MAX_PASSWORD_LENGTH)],
  });
}

export function CodeField(options: Partial<FieldOptions> = {}): PropertyDecorator {
  const description = "From the member's authenticator app, or a recovery code.";
  return TextField({ description, max: 40, ...options });
}

export class CodeRequest {
  @CodeField()
  code!: string;
}

export class LinkRequest {
  @TextField({ description: 'What follows the # of the link.', max: 200 })
  token!: string;
}

export class SetPasswordRequest extends LinkRequest {
  @PasswordField(10)
  password!: string;

  @EmailField({
    description:
      "To sign in with; by default the member's. Only the operator's link can change it.",
    optional: true,
  })
  email?: string;

  @NameField()
  name?: string;

  @CodeField({ optional: true })
  code?: string;

  @MailLocaleField()
  locale?: string;
}

export class SignInRequest {
  @TextField({
    description: "An e-mail address, or for the first owner the merchant's id.",
    max: 320,
  })
  login!: string;

  @PasswordField(1)
  password!: string;

  @CodeField({ optional: true })
  code?: string;

  @MailLocaleField()
  locale?: string;
}

export class PasswordResetRequest {
  @EmailField({ description: 'The address that signs in.' })
  email!: string;
}

export class PasswordResetView {
  @ApiProperty({ description: 'False if this gateway sends no mail. Ask its operator for a link.' })
  mail_enabled!: boolean;
}

export class OpenedLinkView {
  @ApiProperty({ enum: LINK_PURPOSES })
  purpose!: Link['purpose'];

  @ApiProperty()
  merchant_name!: string;

  @ApiProperty({ type: MemberView })
  member!: MemberView;
}

export class SignInLinkView {
  @ApiProperty({ description: 'Works once. Whoever opens it sets the password.' })
  url!: string;

  @TimeProperty()
  expires_at!: string;
}

export class SessionView {
  @ApiProperty({
    type: MerchantView,
    required: false,
    description: 'Absent if nobody is signed in.',
  })
  merchant?: MerchantView;

  @ApiPropertyOptional({ type: MemberView })
  member?: MemberView;

  @ApiPropertyOptional({ enum: PERMISSIONS, isArray: true, description: "Of the member's role." })
  permissions?: string[];

  @ApiPropertyOptional({
    type: Boolean,
    description: 'Single sign-on has passed. Send a code to `POST /v1/dashboard/session/code`.',
  })
  second_factor_required?: boolean;

  @ApiPropertyOptional({
    type: Boolean,
    description:
      'The team requires a second factor. The session has no permissions until it is on.',
  })
  totp_setup_required?: boolean;

  @ApiPropertyOptional({
    type: Boolean,
    description: 'True while nobody is signed in, if members can sign in through OpenID Connect.',
  })
  oidc?: boolean;

  @ApiProperty({
    type: String,
    required: false,
    description: 'Send it as `ItPay-Csrf`, with `ItPay-Mode: test` or `live`.',
  })
  csrf_token?: string;
}
