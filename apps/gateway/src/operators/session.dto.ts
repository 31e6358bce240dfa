import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { OPERATOR_SCOPES } from '#libs/permissions';
import { TextField } from '#libs/runtime/http';

export class OperatorSignInRequest {
  @TextField({ description: 'The admin token, or a named token.', max: 4096 })
  token!: string;
}

export class OperatorNameView {
  @ApiProperty({ description: "`admin`, a named token's id, or a person's." })
  id!: string;

  @ApiProperty()
  name!: string;
}

export class OperatorView extends OperatorNameView {
  @ApiProperty({ enum: OPERATOR_SCOPES, isArray: true })
  scopes!: string[];
}

export class OperatorSessionView {
  @ApiPropertyOptional({ type: OperatorView, description: 'Absent if nobody is signed in.' })
  operator?: OperatorView;

  @ApiPropertyOptional({ type: String, description: 'Send it as `ItPay-Csrf` to admin routes.' })
  csrf_token?: string;

  @ApiProperty({ description: 'Whether operators can sign in through OpenID Connect.' })
  oidc!: boolean;
}

export class EndedSessionsView {
  @ApiProperty({ type: 'integer', description: 'How many sessions were open.' })
  ended!: number;
}
