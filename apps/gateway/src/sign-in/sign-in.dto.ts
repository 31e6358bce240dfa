import { ApiProperty } from '@nestjs/swagger';
import { IsString, Length } from 'class-validator';
import { EmailField, field, TextField, TimeProperty } from '#libs/runtime/http';
import { MerchantView } from '../merchants/merchant.dto.js';

const MAX_PASSWORD_LENGTH = 256;

function PasswordField(minLength: number): PropertyDecorator {
  return field(
    { description: 'Of the dashboard.' },
    {
      expected: `${minLength} to ${MAX_PASSWORD_LENGTH} characters long`,
      schema: { type: String, format: 'password', minLength, maxLength: MAX_PASSWORD_LENGTH },
      validators: [IsString(), Length(minLength, MAX_PASSWORD_LENGTH)],
    },
  );
}

export class SetPasswordRequest {
  @TextField({ description: "What follows the # of the operator's link.", max: 200 })
  token!: string;

  @PasswordField(10)
  password!: string;

  @EmailField({
    description: "To sign in with; by default the merchant's. No mail is sent.",
    optional: true,
  })
  email?: string;
}

export class SignInRequest {
  @TextField({ description: "An e-mail address, or the merchant's id.", max: 320 })
  login!: string;

  @PasswordField(1)
  password!: string;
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

  @ApiProperty({
    type: String,
    required: false,
    description: 'Send it as `ItPay-Csrf`, with `ItPay-Mode: test` or `live`.',
  })
  csrf_token?: string;
}
