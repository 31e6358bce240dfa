import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type ChannelDirectory, CHANNELS, definitionOf } from '#libs/channels';
import { type ChannelAccount, publicIdOfAccount } from '#libs/contracts';
import { isJsonObject, type JsonObject } from '#libs/kernel';
import {
  ChoiceField,
  CreateRequest,
  field,
  ObjectView,
  presentTimestamps,
  satisfying,
  UrlField,
} from '#libs/runtime/http';

const MAX_CREDENTIALS_BYTES = 64 * 1024;

function CredentialsField(description: string, optional?: boolean): PropertyDecorator {
  const validate = (value: unknown): boolean =>
    isJsonObject(value) && Buffer.byteLength(JSON.stringify(value)) <= MAX_CREDENTIALS_BYTES;
  return field(
    { description, optional, code: 'invalid_credentials' },
    {
      expected: `an object of at most ${MAX_CREDENTIALS_BYTES} bytes as JSON`,
      schema: { type: 'object', additionalProperties: true },
      validators: satisfying('areCredentials', validate),
    },
  );
}

function NotifyUrlField(): PropertyDecorator {
  return UrlField({
    description:
      "Where the channel is told to send notices; by default the account's `notice_url`, which you send to go back to it. A URL of yours has to pass them on unchanged.",
    optional: true,
  });
}

export class ConnectChannelRequest extends CreateRequest {
  @ChoiceField({ description: 'The wallet.', of: CHANNELS })
  channel!: string;

  @CredentialsField(
    '`GET /v1/channel-types` names the fields. Keys and secrets are never shown again.',
  )
  credentials!: JsonObject;

  @NotifyUrlField()
  notify_url?: string;
}

export class UpdateChannelRequest {
  @CredentialsField('The fields to replace. An empty string removes one.', true)
  credentials?: JsonObject;

  @NotifyUrlField()
  notify_url?: string;
}

export class ChannelAccountView extends ObjectView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiProperty({ enum: ['active', 'removed'] })
  status!: string;

  @ApiProperty({ description: "The account's public id at the channel." })
  account!: string;

  @ApiProperty({ description: "How the channel's messages are verified." })
  mode!: string;

  @ApiProperty({ type: [String], description: 'The credentials that are stored.' })
  credential_names!: string[];

  @ApiProperty({
    type: 'object',
    additionalProperties: { type: 'string' },
    selfRequired: true,
    description: 'The stored credentials of kind `text`, which are ids and settings.',
  })
  public_credentials!: Record<string, string>;

  @ApiProperty({
    description: 'The channel has taken the credentials, and has not refused them since.',
  })
  verified!: boolean;

  @ApiProperty({ description: 'The channel refuses the stored credentials.' })
  refused!: boolean;

  @ApiPropertyOptional({ type: String, description: 'Why it is not verified.' })
  verification_error?: string;

  @ApiProperty({ description: "Where the gateway takes this account's notices." })
  notice_url!: string;

  @ApiProperty({ description: 'Where the channel is told to send them.' })
  notify_url!: string;
}

class CredentialFieldView {
  @ApiProperty()
  name!: string;

  @ApiProperty()
  description!: string;

  @ApiProperty({ description: 'False also for a field that only one mode needs.' })
  required!: boolean;

  @ApiProperty({ enum: ['text', 'secret', 'pem'] })
  kind!: string;
}

class ChannelTypeView {
  @ApiProperty({ enum: CHANNELS })
  channel!: string;

  @ApiProperty()
  title!: string;

  @ApiProperty({ description: 'Of live payments.' })
  currency!: string;

  @ApiProperty({ type: [CredentialFieldView] })
  credentials!: CredentialFieldView[];
}

export class ChannelTypesView {
  @ApiProperty({ type: [ChannelTypeView] })
  data!: ChannelTypeView[];
}

export function presentChannelType(channel: string): ChannelTypeView {
  const { title, currency, credentialFields } = definitionOf(channel);
  return { channel, title, currency, credentials: credentialFields };
}

export function presentAccount(
  account: ChannelAccount,
  directory: ChannelDirectory,
): ChannelAccountView {
  const { credentialFields } = definitionOf(account.channel);
  const shown = Object.entries(directory.credentialsOf(account)).filter(([name]) =>
    credentialFields.some((one) => one.name === name && one.kind === 'text'),
  );
  const problem = account.refusal?.message ?? account.unverifiedBecause;
  return {
    id: publicIdOfAccount(account),
    channel: account.channel,
    status: account.removedAt ? 'removed' : 'active',
    account: account.identity,
    mode: account.mode,
    credential_names: account.credentialNames,
    public_credentials: Object.fromEntries(shown),
    verified: problem === undefined,
    refused: account.refusal !== undefined,
    verification_error: problem,
    notice_url: directory.noticeUrl(account),
    notify_url: directory.notifyUrl(account),
    ...presentTimestamps({ ...account, livemode: true }),
  };
}
