import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type Role, ROLES } from '#libs/permissions';
import {
  BooleanField,
  ChoiceField,
  CreateRequest,
  EmailField,
  LocaleField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { isCurrent } from '../sessions/tokens.js';
import type { Member } from './team.state.js';

const STATUSES = ['not_invited', 'invited', 'expired', 'active', 'removed'] as const;

type MemberStatus = (typeof STATUSES)[number];

export function NameField(): PropertyDecorator {
  return TextField({ description: 'What colleagues call the member.', max: 100, optional: true });
}

export function MailLocaleField(): PropertyDecorator {
  const description = "The language of the member's mail: English or Chinese.";
  return LocaleField({ description, example: 'zh-CN', optional: true });
}

export class InviteMemberRequest extends CreateRequest {
  @EmailField({ description: 'Where the invitation goes, and what the member signs in with.' })
  email!: string;

  @ChoiceField({ description: 'What the member may do.', of: ROLES })
  role!: Role;

  @NameField()
  name?: string;

  @MailLocaleField()
  locale?: string;
}

export class UpdateMemberRequest {
  @ChoiceField({
    description: "It holds from the member's next request.",
    of: ROLES,
    optional: true,
  })
  role?: Role;

  @NameField()
  name?: string;
}

const TOTP_REQUIRED =
  'A member who has no second factor can only set one up. API keys are not affected.';

export class MemberPolicyRequest {
  @BooleanField({ description: TOTP_REQUIRED })
  totp_required!: boolean;
}

export class MemberPolicyView {
  @ApiProperty({ description: TOTP_REQUIRED })
  totp_required!: boolean;
}

export class MemberView {
  @ApiProperty()
  id!: string;

  @ApiPropertyOptional({ type: String, description: 'Only the first owner may have none.' })
  email?: string;

  @ApiPropertyOptional({ type: String })
  name?: string;

  @ApiProperty({ enum: ROLES })
  role!: Role;

  @ApiProperty({
    enum: STATUSES,
    description:
      "`not_invited` is a first owner who has yet to get the operator's link. `expired` is a member who has not joined, and whose link no longer works.",
  })
  status!: MemberStatus;

  @ApiProperty({ description: 'The member signs in with a second factor.' })
  totp_enabled!: boolean;

  @TimeProperty('While the status is `invited`.', false)
  invitation_expires_at?: string;

  @TimeProperty(undefined, false)
  joined_at?: string;

  @TimeProperty(undefined, false)
  last_sign_in_at?: string;

  @TimeProperty()
  created_at!: string;
}

export class InvitationView extends MemberView {
  @ApiProperty({ description: 'Shown only here. Whoever opens it joins as this member.' })
  invitation_url!: string;

  @ApiProperty({ description: 'False if this gateway sends no mail: pass the link on yourself.' })
  mailed!: boolean;
}

export function presentMember(member: Member, now: number, status?: MemberStatus): MemberView {
  const { id, email, name, role, joinedAt, links } = member;
  const invitation = joinedAt ? undefined : links.find((link) => isCurrent(link, now));
  const withoutLink = links.length > 0 || member.loginId ? 'expired' : 'not_invited';
  const unjoined = invitation ? 'invited' : withoutLink;
  return {
    id,
    email,
    name,
    role,
    status: status ?? (joinedAt ? 'active' : unjoined),
    totp_enabled: member.totp !== undefined,
    invitation_expires_at: status ? undefined : invitation?.expiresAt,
    joined_at: joinedAt,
    last_sign_in_at: member.lastSignInAt,
    created_at: member.createdAt,
  };
}
