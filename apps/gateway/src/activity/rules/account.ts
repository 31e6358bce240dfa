import { type Facts, listed, type Rules, signIn } from './rule.js';

const key = ({ keyId }: { keyId: string }): Facts => ({ objectId: keyId });
const member = ({ memberId }: { memberId?: string }): Facts => ({ objectId: memberId });
const endpoint = ({ endpointId }: { endpointId: string }): Facts => ({
  objectId: endpointId,
});

/** Who may act for a merchant, and where its money and webhooks go. */
export const ACCOUNT_RULES = {
  MerchantSupportChanged: listed('merchant.support_changed'),
  ApiKeyIssued: listed('api_key.created', ({ keyId, permissions }) => ({
    objectId: keyId,
    details: { permissions: permissions.length > 0 ? permissions : ['*'] },
  })),
  ApiKeyRotated: listed('api_key.rotated', key),
  ApiKeyRevoked: listed('api_key.revoked', key),
  WebhookSecretRotated: listed('webhook_secret.rotated'),

  SignInLinkIssued: listed('member.sign_in_link_issued', member),
  PasswordSet: signIn('member.password_set', member),
  SessionStarted: signIn('member.signed_in', member),
  SessionEnded: signIn('member.signed_out', member),
  PasswordChanged: listed('member.password_changed', member),
  TotpEnabled: listed('member.second_factor_enabled', member),
  TotpDisabled: listed('member.second_factor_disabled', member),
  TotpReset: listed('member.second_factor_reset', member),
  TotpRequirementChanged: [
    listed('merchant.second_factor_required', ({ isRequired }) => isRequired && {}),
    listed('merchant.second_factor_made_optional'),
  ],
  SecondFactorFailed: listed('member.second_factor_failed', member),
  RecoveryCodesReplaced: listed('member.recovery_codes_replaced', member),
  RecoveryCodeUsed: listed('member.recovery_code_used', member),

  MemberInvited: listed('member.invited', ({ memberId, role }) => ({
    objectId: memberId,
    details: { role },
  })),
  InvitationResent: listed('member.invited_again', member),
  MemberJoined: listed('member.joined', member),
  MemberRoleChanged: listed('member.role_changed', ({ memberId, role, previousRole }) => ({
    objectId: memberId,
    details: { role, previous_role: previousRole },
  })),
  MemberRenamed: listed('member.renamed', member),
  MemberRemoved: listed('member.removed', member),

  ChannelAccountSaved: listed('channel_account.saved', ({ accountId, channel }) => ({
    objectId: accountId,
    details: { channel },
  })),
  ChannelAccountRemoved: listed(
    'channel_account.removed',
    ({ accountId, isReplaced }) => !isReplaced && { objectId: accountId },
  ),
  SettlementPreferencesChanged: listed('merchant.settlement_changed'),

  WebhookEndpointCreated: listed('webhook_endpoint.created', endpoint),
  WebhookEndpointUpdated: listed('webhook_endpoint.updated', endpoint),
  WebhookEndpointSecretRotated: listed('webhook_endpoint.secret_rotated', endpoint),
  WebhookEndpointPaused: listed('webhook_endpoint.paused', endpoint),
  WebhookEndpointResumed: listed('webhook_endpoint.resumed', endpoint),
  WebhookEndpointDeleted: listed('webhook_endpoint.deleted', endpoint),
  WebhookTestRequested: listed('webhook_endpoint.tested', endpoint),
  WebhookReplayRequested: listed('webhook_replay.requested', ({ callIds }) => ({
    details: { count: callIds.length },
  })),
} satisfies Partial<Rules>;
