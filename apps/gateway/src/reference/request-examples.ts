import type { OpenAPIObject } from '@nestjs/swagger';
import { existing } from '#libs/kernel';

// These stand for the reader's own objects.
const SERVICE = '01a2ae81-5c00-7000-8000-000000000001';
const PAYMENT = 'pi_01KSM4T9QZ7B3D5F8H2JX4K7M2';
const CHECKSUM = '9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08';
const LICENSE_KEY = '7GQ4M-X2K9D-0TB5W-HN8RC-3VJ6P';
const PASSWORD = 'choose a long password';
const SERVER = 'https://shop.example';

const BUYER = { email: 'buyer@example.com' };

/**
 * By the name of the request's class. Without one, the reference page makes up a value for every
 * field, also for those that exclude each other, and an idempotency key that works only once.
 */
const EXAMPLES: Record<string, object> = {
  CreateRequest: {},

  CreateMerchantRequest: { name: 'Example Press' },
  ChangeStatusRequest: { reason: 'The fees for March are overdue.' },
  UpdateMerchantRequest: { funds_held_by: 'merchant', fee_percent: 2.9 },
  TakeDownRequest: { reason: 'The publisher has claimed the copyright.' },
  CreateApiKeyRequest: { label: 'Accounting', permissions: ['reconciliation:read'] },
  IssueApiKeyRequest: { mode: 'test' },
  CreateTokenRequest: { name: 'Prometheus', scopes: ['metrics:read'] },
  OperatorSignInRequest: { token: 'the admin token, or a named token' },
  RotateRequest: { overlap_seconds: 3600 },
  SetPasswordRequest: { token: 'what follows # in the sign-in link', password: PASSWORD },
  SignInRequest: { login: 'owner@shop.example', password: PASSWORD },
  LinkRequest: { token: 'what follows # in the sign-in link' },
  PasswordResetRequest: { email: 'owner@shop.example' },
  ChangePasswordRequest: { current_password: PASSWORD, password: 'another long passphrase' },
  EnableTotpRequest: {
    current_password: PASSWORD,
    secret: 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ',
    code: '287082',
  },
  CodeRequest: { code: '287082' },
  InviteMemberRequest: { email: 'support@shop.example', role: 'support' },
  MemberPolicyRequest: { totp_required: false },
  UpdateMemberRequest: { role: 'accountant' },

  SetShopProfileRequest: { description: 'Field guides and maps.' },
  SaveServiceRequest: {
    name: 'Field guides',
    accepted_channels: ['alipay', 'wechat'],
    settlement_currency: 'USD',
    endpoint: `${SERVER}/itpay/webhook`,
    pricing: { one_time: [{ id: 'standard', amount: 699, currency: 'CNY' }] },
  },
  SetStockRequest: { product_id: 300, quantity: 25 },

  LicenseKeyRequest: { key: LICENSE_KEY },
  LicenseUseRequest: { key: LICENSE_KEY, instance: 'Office laptop' },
  LicenseFileRequest: { key: LICENSE_KEY },
  DeactivateLicenseRequest: { key: LICENSE_KEY, instance: 'Office laptop' },
  UpdateLicenseRequest: { max_activations: 5 },

  CreatePaymentRequest: {
    service_id: SERVICE,
    amount: { value: 699, currency: 'CNY' },
    channel: 'alipay',
    payer: BUYER,
  },
  ChooseChannelRequest: { channel: 'alipay' },
  CheckoutRequest: { channel: 'alipay' },
  BuyRequest: { channel: 'alipay', payer: BUYER },
  QuoteRequest: { price_id: 'standard', quantity: 1 },
  CreateCouponRequest: { code: 'SPRING', percent_off: 20, max_redemptions: 100 },
  UpdateCouponRequest: { max_redemptions: 200 },
  CreateRefundRequest: { payment_intent_id: PAYMENT, reason: 'The buyer asked for it' },
  RecordRefundRequest: { status: 'succeeded', reference: 'Transfer 0042' },
  CreateSubscriptionRequest: {
    service_id: SERVICE,
    plan_id: 'monthly',
    channel: 'alipay',
    payer: BUYER,
  },
  TrialRequest: { plan_id: 'monthly', channel: 'alipay', payer: BUYER },
  BillRequest: {},
  CancelSubscriptionRequest: { cancel_at_period_end: true },

  ConnectChannelRequest: {
    channel: 'promptpay',
    credentials: {
      api_key: 'your-api-key',
      api_secret: 'your-api-secret',
      biller_id: '010555000000001',
      ref3_prefix: 'ABC',
    },
  },
  UpdateChannelRequest: { notify_url: `${SERVER}/notices` },
  OutageRequest: { seconds: 60 },

  CreateDeliveryRequest: {
    payment_intent_id: PAYMENT,
    type: 'signed_url',
    goods: { type: 'application/pdf', checksum: CHECKSUM, ttl_seconds: 3600 },
  },
  RevokeDeliveryRequest: { reason: 'Sent by mistake' },
  RetryRequest: {},
  ReissueRequest: {},
  CreateKeyPoolRequest: { name: 'Steam keys', low_stock_threshold: 20 },
  UpdateKeyPoolRequest: { low_stock_threshold: 50 },
  PoolKeyRequest: { key: 'AAAAA-BBBBB-CCCCC' },
  CreateEditionRequest: { service_id: SERVICE, note: 'Chapter 4 is new.' },

  FindPurchasesRequest: { service_id: SERVICE, ...BUYER },
  OpenPurchasesRequest: { token: 'the token in the mailed link' },
  BuyerRequest: BUYER,
  ExportBuyerRequest: BUYER,
  ResendMailRequest: {},

  CreateWebhookEndpointRequest: { url: `${SERVER}/itpay/refunds`, enabled_events: ['refund.*'] },
  UpdateWebhookEndpointRequest: { enabled_events: ['refund.*', 'delivery.*'] },
  RotateEndpointSecretRequest: { overlap_seconds: 3600 },
  ReplayWebhooksRequest: { since: '2026-05-27T00:00:00Z' },
  ReplayWebhookRequest: {},

  ChangePreferencesRequest: {
    auto_withdrawal: true,
    withdrawal_threshold: { value: 10_000, currency: 'USD' },
  },
  PayWithdrawalRequest: { reference: 'Transfer 0042' },
  RecordRemittanceRequest: {
    amount: { value: 699, currency: 'THB' },
    reference: 'Invoice 2026-05',
  },
  PublishRatesRequest: { base: 'USD', rates: { CNY: '7.0621', THB: '36.5' } },
  RepairRequest: { kind: 'dropped_webhook', remedy: 'retry', id: 'evt_01JWB3Y0M5T8QZK4R7N2C6D9XF' },
  FetchBillRequest: { channel: 'alipay', date: '2026-05-27' },
};

export function withRequestExamples(document: OpenAPIObject): OpenAPIObject {
  for (const [name, example] of Object.entries(EXAMPLES))
    Object.assign(existing(document.components?.schemas?.[name]), { example });
  return document;
}
