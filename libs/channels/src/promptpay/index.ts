import type { ChannelDefinition } from '../definition.js';
import { BAHT } from './baht.js';
import { BANGKOK } from './bangkok-time.js';
import { PROMPTPAY_BILL } from './bill-layout.js';
import { sandboxPromptPayQr } from './bill-payment-qr.js';
import { CALLBACK_REFUSAL } from './callback.js';
import { CREDENTIAL_FIELDS, readAccount } from './credentials.js';
import { PromptPayChannel } from './promptpay-channel.js';

/** PromptPay bill payment (EMVCo tag 30), through Siam Commercial Bank. */
export const PROMPTPAY: ChannelDefinition = {
  title: 'PromptPay',
  appearance: {
    color: '#e59a1e',
    localNames: { th: 'พร้อมเพย์' },
    defaultForLanguage: 'th',
    usesBankApp: true,
  },
  defaultBaseUrl: 'https://api.partners.scb/partners',
  currency: BAHT,
  // A QR code has 13 characters for the amount, with its point and two decimals.
  maxAmount: 9_999_999_999_99,
  refunds: { byHand: true },
  timeZone: BANGKOK,
  credentialFields: CREDENTIAL_FIELDS,
  inspect: (credentials) => ({ identity: readAccount(credentials).billerId, mode: 'inquiry' }),
  connect: (credentials, context) => new PromptPayChannel(readAccount(credentials), context),
  noticeRefusal: CALLBACK_REFUSAL,
  billLayout: PROMPTPAY_BILL,
  sandboxQrCode: sandboxPromptPayQr,
};
