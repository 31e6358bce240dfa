import type { ChannelDefinition } from '../definition.js';
import { WECHAT_BILL } from './bill-layout.js';
import { CREDENTIAL_FIELDS, readMerchant } from './credentials.js';
import { NOTICE_REFUSAL } from './notices.js';
import { WeChatChannel } from './wechat-channel.js';
import { CURRENCY, TIME_ZONE } from './wire.js';

export const WECHAT: ChannelDefinition = {
  title: 'WeChat Pay',
  appearance: { color: '#23a875', localNames: { zh: '微信支付' }, needsCamera: true },
  defaultBaseUrl: 'https://api.mch.weixin.qq.com',
  currency: CURRENCY,
  // The API states no limit. Each merchant has their own, which only a refusal shows.
  maxAmount: Number.MAX_SAFE_INTEGER,
  refunds: { maxCount: 50, withinDays: 365 },
  timeZone: TIME_ZONE,
  credentialFields: CREDENTIAL_FIELDS,
  inspect(credentials, now) {
    const { mchid, wechatKey } = readMerchant(credentials, now);
    return { identity: mchid, mode: wechatKey ? 'public_key' : 'certificate' };
  },
  connect: (credentials, context) => new WeChatChannel(readMerchant(credentials), context),
  noticeRefusal: NOTICE_REFUSAL,
  billLayout: WECHAT_BILL,
};
