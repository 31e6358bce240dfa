import { z } from 'zod';
import type { Notice, NoticeReply } from '../channel.js';
import type { Merchant } from './credentials.js';
import { decrypt } from './signatures.js';
import { BadMessage, ENCRYPTED, parse, paymentOf, TRADE } from './wire.js';

const ENVELOPE = z.object({ event_type: z.string(), resource: ENCRYPTED });
/** A refund's notice names no AppID. */
const REFUND_NOTICE = z.object({ mchid: z.string(), out_trade_no: z.string() });

function reply(status: number, code: string, message: string): NoticeReply {
  return { status, contentType: 'application/json', body: JSON.stringify({ code, message }) };
}

export const NOTICE_REFUSAL = reply(400, 'FAIL', 'The notice was not accepted.');

/** Reads a notice whose signature has been verified. */
export function readNotice(body: Buffer, merchant: Merchant): Notice {
  const acknowledgement = reply(200, 'SUCCESS', 'OK');
  const { event_type: event, resource } = parse(ENVELOPE, body);
  const content = decrypt(resource, merchant.apiV3Key);
  if (!content) throw new BadMessage('cannot be decrypted with apiv3_key');
  if (event === 'TRANSACTION.SUCCESS') {
    const trade = parse(TRADE, content);
    if (trade.mchid !== merchant.mchid) throw new BadMessage('is about another mchid');
    if (trade.appid !== merchant.appid) throw new BadMessage('is about another appid');
    if (trade.trade_state !== 'SUCCESS') return { kind: 'other', acknowledgement };
    const payment = paymentOf(trade);
    return { kind: 'paid', orderId: trade.out_trade_no, payment, acknowledgement };
  }
  if (event.startsWith('REFUND.')) {
    const refund = parse(REFUND_NOTICE, content);
    if (refund.mchid !== merchant.mchid) throw new BadMessage('is about another mchid');
    return { kind: 'refund', orderId: refund.out_trade_no, acknowledgement };
  }
  return { kind: 'other', acknowledgement };
}
