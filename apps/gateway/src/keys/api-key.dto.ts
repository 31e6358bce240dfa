import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { ArrayMaxSize, IsArray, ValidateBy } from 'class-validator';
import type { ApiKey } from '#libs/contracts';
import { CidrList } from '#libs/kernel';
import { PERMISSIONS } from '#libs/permissions';
import {
  ChoiceField,
  ChoiceListField,
  CreateRequest,
  field,
  IntegerField,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { statusOf } from './privileges.js';

const MAX_CIDRS = 50;

function isCidr(value: unknown): boolean {
  if (typeof value !== 'string' || !/^[\w.:/]+$/.test(value)) return false;
  try {
    CidrList.parse(value);
    return true;
  } catch {
    return false;
  }
}

export function CidrListField(description: string): PropertyDecorator {
  return field(
    { description, optional: true },
    {
      expected: `a list of up to ${MAX_CIDRS} IPv4 or IPv6 addresses or CIDRs, such as 203.0.113.0/24`,
      schema: { type: [String], maxItems: MAX_CIDRS },
      validators: [
        IsArray(),
        ArrayMaxSize(MAX_CIDRS),
        ValidateBy({ name: 'isCidr', validator: { validate: isCidr } }, { each: true }),
      ],
    },
  );
}

export class CreateApiKeyRequest extends CreateRequest {
  @TextField({ description: 'What the key is for.', max: 200, optional: true })
  label?: string;

  @ChoiceListField({ description: "By default the caller's.", of: PERMISSIONS, optional: true })
  permissions?: string[];

  @CidrListField("Where it may be used from; by default the caller's. Empty allows everywhere.")
  ip_whitelist?: string[];
}

export class IssueApiKeyRequest extends CreateRequest {
  @ChoiceField({ description: 'The mode of the new key.', of: ['live', 'test'] })
  mode!: string;
}

export class RotateRequest extends CreateRequest {
  @IntegerField({
    description: 'How long the old one goes on working.',
    min: 0,
    max: 2_592_000,
    default: 86_400,
  })
  overlap_seconds = 86_400;
}

export class ApiKeyView {
  @ApiProperty()
  id!: string;

  @ApiPropertyOptional({ type: String })
  label?: string;

  @ApiProperty({ description: "The key's last four characters." })
  hint!: string;

  @ApiProperty({ enum: ['active', 'revoked', 'expired'] })
  status!: string;

  @ApiProperty({ enum: PERMISSIONS, isArray: true })
  permissions!: string[];

  @ApiProperty({ type: [String] })
  ip_whitelist!: string[];

  @ApiPropertyOptional({ type: String, description: 'The key that it was rotated to.' })
  successor_id?: string;

  @TimeProperty("365 days after it was made, or the end of a rotation's overlap.")
  expires_at!: string;

  @TimeProperty(undefined, false)
  revoked_at?: string;

  @ApiProperty()
  livemode!: boolean;

  @TimeProperty()
  created!: string;

  @TimeProperty('The same as `created`.')
  created_at!: string;
}

export class NewApiKeyView extends ApiKeyView {
  @ApiProperty({ description: 'Shown only here; the gateway keeps its hash.' })
  api_key!: string;
}

export function presentKey(key: ApiKey, now: number): ApiKeyView {
  return {
    id: key.id,
    label: key.label,
    hint: key.hint,
    status: statusOf(key, now),
    permissions: key.permissions,
    ip_whitelist: key.ipAllowlist,
    successor_id: key.successorId,
    expires_at: key.expiresAt,
    revoked_at: key.revokedAt,
    livemode: key.livemode,
    created: key.issuedAt,
    created_at: key.issuedAt,
  };
}
