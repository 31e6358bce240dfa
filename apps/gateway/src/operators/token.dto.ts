import { ApiProperty } from '@nestjs/swagger';
import { OPERATOR_SCOPES } from '#libs/permissions';
import {
  ChoiceListField,
  CreateRequest,
  DateTimeField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { CidrListField } from '../keys/api-key.dto.js';
import { OperatorNameView } from './session.dto.js';
import { statusOf } from '../keys/privileges.js';
import type { Token } from './token.decider.js';

export class CreateTokenRequest extends CreateRequest {
  @TextField({
    description: 'Whose it is, or what it is for. The activity log shows it.',
    max: 100,
  })
  name!: string;

  @ChoiceListField({ description: 'What it may do.', of: OPERATOR_SCOPES })
  scopes!: string[];

  @DateTimeField({
    description: "By default when the caller's token expires, if that ever does.",
    optional: true,
  })
  expires_at?: number;

  @CidrListField("Where it may be used from; by default the caller's. Empty allows everywhere.")
  ip_whitelist?: string[];
}

export class TokenView {
  @ApiProperty()
  id!: string;

  @ApiProperty()
  name!: string;

  @ApiProperty({ description: "The token's last four characters." })
  hint!: string;

  @ApiProperty({ enum: ['active', 'revoked', 'expired'] })
  status!: string;

  @ApiProperty({ enum: OPERATOR_SCOPES, isArray: true })
  scopes!: string[];

  @ApiProperty({ type: [String] })
  ip_whitelist!: string[];

  @TimeProperty('Absent if it never expires.', false)
  expires_at?: string;

  @TimeProperty(undefined, false)
  revoked_at?: string;

  @ApiProperty({ type: OperatorNameView, description: 'The token or person that made it.' })
  created_by!: OperatorNameView;

  @TimeProperty()
  created_at!: string;
}

export class NewTokenView extends TokenView {
  @ApiProperty({ description: 'Shown only here; the gateway keeps its hash.' })
  token!: string;
}

export function presentToken(token: Token, now: number): TokenView {
  return {
    id: token.id,
    name: token.name,
    hint: token.hint,
    status: statusOf(token, now),
    scopes: token.permissions,
    ip_whitelist: token.ipAllowlist,
    expires_at: token.expiresAt,
    revoked_at: token.revokedAt,
    created_by: token.issuer,
    created_at: token.issuedAt,
  };
}
