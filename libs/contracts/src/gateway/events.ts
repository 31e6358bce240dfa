import * as mail from '../generated/itpay/events/v1/mail_pb.js';
import * as merchant from '../generated/itpay/events/v1/merchant_pb.js';
import * as operator from '../generated/itpay/events/v1/operator_pb.js';
import * as platform from '../generated/itpay/events/v1/platform_pb.js';
import * as repair from '../generated/itpay/events/v1/repair_pb.js';
import * as signIn from '../generated/itpay/events/v1/sign_in_pb.js';

export const GATEWAY_CATEGORIES = {
  merchant: [
    merchant.MerchantCreatedSchema,
    merchant.MerchantSecretsIssuedSchema,
    merchant.ApiKeyIssuedSchema,
    merchant.ApiKeyRevokedSchema,
    merchant.ApiKeyRotatedSchema,
    merchant.WebhookSecretRotatedSchema,
    merchant.MerchantTermsChangedSchema,
    merchant.MerchantSupportChangedSchema,
    merchant.MerchantSuspendedSchema,
    merchant.MerchantResumedSchema,
    merchant.MerchantClosedSchema,
    platform.WebhookRaisedSchema,
    mail.MailRequestedSchema,
  ],
  signin: [
    signIn.SignInLinkIssuedSchema,
    signIn.PasswordSetSchema,
    signIn.SessionStartedSchema,
    signIn.SessionEndedSchema,
    signIn.SecondFactorRequestedSchema,
    signIn.FirstOwnerNamedSchema,
    signIn.MemberAddressLearnedSchema,
    signIn.MemberInvitedSchema,
    signIn.InvitationResentSchema,
    signIn.MemberJoinedSchema,
    signIn.MemberRoleChangedSchema,
    signIn.MemberRenamedSchema,
    signIn.MemberRemovedSchema,
    signIn.PasswordResetRequestedSchema,
    signIn.PasswordChangedSchema,
    signIn.TotpEnabledSchema,
    signIn.TotpDisabledSchema,
    signIn.TotpResetSchema,
    signIn.TotpRequirementChangedSchema,
    signIn.RecoveryCodesReplacedSchema,
    signIn.TotpCodeUsedSchema,
    signIn.RecoveryCodeUsedSchema,
    signIn.SecondFactorFailedSchema,
    platform.WebhookRaisedSchema,
    mail.MailRequestedSchema,
  ],
  login: [signIn.LoginClaimedSchema],
  tokens: [operator.OperatorTokenIssuedSchema, operator.OperatorTokenRevokedSchema],
  operator: [
    operator.OperatorSignedInSchema,
    operator.OperatorSignedOutSchema,
    operator.OperatorSessionsEndedSchema,
  ],
  installation: [
    platform.MasterKeyAdoptedSchema,
    platform.SigningKeyRotatedSchema,
    platform.HandOverCompletedSchema,
  ],
  repair: [repair.RepairRequestedSchema, repair.RepairFinishedSchema, mail.MailRequestedSchema],
  checkpoint: [platform.CheckpointSignedSchema],
};

export const MERCHANT_WEBHOOK_TYPES = [
  'merchant.updated',
  'merchant.suspended',
  'merchant.resumed',
  'merchant.closed',
] as const;
