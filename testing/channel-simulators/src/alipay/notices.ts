import { randomBytes, sign } from 'node:crypto';
import iconv from 'iconv-lite';
import { yuan } from '../digits.js';
import type { SimulatedNotice } from '../simulator.js';
import { beijing, sortedPairs } from './formats.js';
import { BUYER_LOGON_ID, refundedFen, type Trade } from './trades.js';

export interface NoticeOptions {
  forged?: boolean;
  charset?: 'utf-8' | 'GBK';
  /** Laid over the usual fields before they are signed. */
  fields?: Record<string, string>;
}

function percentEncoded(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[^\w.*-]/g, (byte) => {
    return byte === ' ' ? '+' : `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`;
  });
}

export function paymentNotice(trade: Trade, now: number, options: NoticeOptions): SimulatedNotice {
  const { forged = false, charset = 'utf-8' } = options;
  const { account } = trade;
  if (trade.paidAt === undefined && !forged) throw new Error(`${trade.orderId} is not paid.`);
  const amount = yuan(trade.fen);
  const fields = {
    gmt_create: beijing(trade.scannedAt ?? now),
    charset,
    subject: trade.subject,
    notify_id: randomBytes(17).toString('hex'),
    fund_bill_list: JSON.stringify([{ amount, fundChannel: 'ALIPAYACCOUNT' }]),
    notify_type: 'trade_status_sync',
    trade_status: 'TRADE_SUCCESS',
    receipt_amount: amount,
    buyer_pay_amount: amount,
    app_id: account.appId,
    seller_id: account.sellerId,
    gmt_payment: beijing(trade.paidAt ?? now),
    notify_time: beijing(now),
    version: '1.0',
    out_trade_no: trade.orderId,
    total_amount: amount,
    trade_no: trade.tradeNo,
    auth_app_id: account.appId,
    buyer_logon_id: BUYER_LOGON_ID,
    ...options.fields,
  };
  const key = forged ? account.application.privateKey : account.signingKey;
  const signature = sign('sha256', iconv.encode(sortedPairs(fields), charset), key);
  const form = { ...fields, sign: signature.toString('base64'), sign_type: 'RSA2' };
  return {
    headers: { 'content-type': `application/x-www-form-urlencoded; charset=${charset}` },
    body: Object.entries(form)
      .map(([name, value]) => `${name}=${percentEncoded(iconv.encode(value, charset))}`)
      .join('&'),
  };
}

/** About the latest refund. It is the notice of payment over again, with a few fields more. */
export function refundNotice(trade: Trade, status: string, now: number): SimulatedNotice {
  const refund = trade.refunds.at(-1);
  if (!refund) throw new Error(`${trade.orderId} has no refund.`);
  const fields = {
    trade_status: status,
    out_biz_no: refund.requestNo,
    refund_fee: yuan(refundedFen(trade)),
    gmt_refund: beijing(refund.at, 'yyyy-MM-dd HH:mm:ss.SSS'),
  };
  return paymentNotice(trade, now, { fields });
}
