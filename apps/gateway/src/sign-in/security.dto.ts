import { ApiProperty } from '@nestjs/swagger';
import { PatternField, TimeProperty } from '#libs/runtime/http';
import { isCurrent } from '../sessions/tokens.js';
import { CodeField, PasswordField } from './sign-in.dto.js';
import type { Member } from './team.state.js';

class ConfirmedRequest {
  @PasswordField(1, { description: 'Required if the member has a password.', optional: true })
  current_password?: string;
}

export class ChangePasswordRequest extends ConfirmedRequest {
  @PasswordField(10)
  password!: string;
}

export class EnableTotpRequest extends ConfirmedRequest {
  @PatternField({
    description: 'From `POST /v1/dashboard/security/totp/secret`.',
    pattern: /^[A-Z2-7]{32}$/,
    expected: '32 characters of base32',
  })
  secret!: string;

  @CodeField({ description: 'What the app shows for that secret now.' })
  code!: string;
}

export class TotpSecretView {
  @ApiProperty({ description: 'In base32, for typing into an app.' })
  secret!: string;

  @ApiProperty({ description: 'An `otpauth:` URI, for a QR code.' })
  uri!: string;
}

export class RecoveryCodesView {
  @ApiProperty({ type: [String], description: 'Shown only here. Each works once.' })
  recovery_codes!: string[];
}

export class OwnSessionView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ description: 'It is the one that asks.' })
  current!: boolean;

  @TimeProperty()
  started_at!: string;

  @TimeProperty()
  expires_at!: string;
}

export class SecurityView {
  @ApiProperty({ description: 'False for a member who has only used single sign-on.' })
  has_password!: boolean;

  @ApiProperty()
  totp_enabled!: boolean;

  @ApiProperty({ type: 'integer' })
  recovery_codes_left!: number;

  @ApiProperty({ type: [OwnSessionView], description: 'Newest first.' })
  sessions!: OwnSessionView[];
}

export function presentSecurity(member: Member, currentId: string, now: number): SecurityView {
  const open = member.sessions.filter((session) => isCurrent(session, now));
  return {
    has_password: member.sealedHash !== undefined,
    totp_enabled: member.totp !== undefined,
    recovery_codes_left: member.totp?.recoveryCodeHashes.length ?? 0,
    sessions: open.reverse().map(({ sessionId, startedAt, expiresAt }) => ({
      id: sessionId,
      current: sessionId === currentId,
      started_at: startedAt,
      expires_at: expiresAt,
    })),
  };
}
