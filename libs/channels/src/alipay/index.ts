import type { ChannelDefinition } from '../definition.js';
import { AlipayChannel } from './alipay-channel.js';
import { ALIPAY_BILL } from './bill-layout.js';
import { CREDENTIAL_FIELDS, readAccount } from './credentials.js';
import { NOTICE_REFUSAL } from './notices.js';
import { CURRENCY, MOST_FEN } from './values.js';

export const ALIPAY: ChannelDefinition = {
  title: 'Alipay',
  appearance: {
    color: '#4a6cf0',
    localNames: { zh: '支付宝' },
    appLinkPrefix: 'https://qr.alipay.com/',
  },
  defaultBaseUrl: 'https://openapi.alipay.com',
  currency: CURRENCY,
  maxAmount: MOST_FEN,
  refunds: { withinDays: 365 },
  timeZone: 'Asia/Shanghai',
  credentialFields: CREDENTIAL_FIELDS,
  inspect(credentials, now) {
    const { appId, certificates } = readAccount(credentials, now);
    return { identity: appId, mode: certificates ? 'certificate' : 'key' };
  },
  connect: (credentials, context) => new AlipayChannel(readAccount(credentials), context),
  noticeRefusal: NOTICE_REFUSAL,
  billLayout: ALIPAY_BILL,
};
