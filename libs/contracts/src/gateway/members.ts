import type { Role } from '#libs/permissions';

export const MEMBER_WEBHOOK_TYPES = [
  'member.invited',
  'member.joined',
  'member.updated',
  'member.removed',
] as const;

export type SecurityChange =
  | 'password_changed'
  | 'totp_enabled'
  | 'totp_disabled'
  | 'totp_reset'
  | 'recovery_codes_replaced'
  | 'recovery_code_used'
  | 'second_factor_locked'
  | 'role_changed'
  | 'removed';

export type MemberMailFacts = { url: string } & (
  | { kind: 'member_invitation'; role: Role; expiresAt: string }
  | { kind: 'member_password_reset'; expiresAt: string }
  | { kind: 'member_security'; change: SecurityChange }
  | { kind: 'member_new_owner'; owner: string }
);

/** The JSON in a `MailRequested` for one member. */
export type MemberMailBody = MemberMailFacts & {
  to: string;
  merchantName: string;
  locale?: string;
};

/** Its link may sign its reader in, so no route shows or resends such a mail. */
export function isMemberMail(mail: { kind?: string }): mail is MemberMailBody {
  return mail.kind?.startsWith('member_') ?? false;
}
