import { randomBytes } from 'node:crypto';
import { randomDigits, yuan } from '../digits.js';
import type { Account } from './accounts.js';
import type { Content } from './content.js';
import { beijing, fromBeijing, type Values } from './formats.js';
import { businessFailure, invalid, Rejection } from './rejection.js';

export interface Trade {
  account: Account;
  orderId: string;
  tradeNo: string;
  subject: string;
  /** What was paid, once it is. */
  fen: number;
  notifyUrl?: string;
  expiresAt: number;
  qrExpiresAt: number;
  /** Until then there is only a QR code, and no trade. */
  scannedAt?: number;
  paidAt?: number;
  closed: boolean;
  refunds: { requestNo: string; fen: number; at: number }[];
}

export const BUYER_LOGON_ID = '138****0000';

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
const QR_LIFE_MS = 120 * MINUTE_MS;
const REFUND_PERIOD_MS = 365 * DAY_MS;
const ID = /^\w{1,64}$/;
const PRODUCT = /^(FACE_TO_FACE_PAYMENT|OFFLINE_PAYMENT|QR_CODE_OFFLINE)$/;

export function refundedFen({ refunds }: Trade): number {
  return refunds.reduce((sum, { fen }) => sum + fen, 0);
}

function numbersOf(trade: Trade): Values {
  return { out_trade_no: trade.orderId, trade_no: trade.tradeNo };
}

/** The `alipay.trade.*` methods, and what the payer does. */
export class Trades {
  private readonly byOrderId = new Map<string, Trade[]>();

  constructor(private readonly now: () => number) {}

  /** Without an account, the newest trade with that id. */
  find(orderId: string, account?: Account): Trade | undefined {
    return this.byOrderId.get(orderId)?.find((trade) => !account || trade.account === account);
  }

  allOf(account: Account): Trade[] {
    return [...this.byOrderId.values()].flat().filter((trade) => trade.account === account);
  }

  statusOf(trade: Trade): string {
    if (trade.paidAt === undefined)
      return trade.closed || this.now() >= trade.expiresAt ? 'TRADE_CLOSED' : 'WAIT_BUYER_PAY';
    if (refundedFen(trade) === trade.fen) return 'TRADE_CLOSED';
    return this.now() - trade.paidAt > REFUND_PERIOD_MS ? 'TRADE_FINISHED' : 'TRADE_SUCCESS';
  }

  scan(trade: Trade): void {
    if (trade.scannedAt === undefined && this.now() >= Math.min(trade.qrExpiresAt, trade.expiresAt))
      throw new Error(`The QR code of ${trade.orderId} has expired.`);
    trade.scannedAt ??= this.now();
  }

  pay(trade: Trade, fen = trade.fen, at = this.now()): void {
    if (trade.paidAt !== undefined) throw new Error(`${trade.orderId} is paid already.`);
    const scannedAt = Math.min(trade.scannedAt ?? at, at);
    Object.assign(trade, { fen, scannedAt, paidAt: at, closed: false });
  }

  precreate(account: Account, content: Content, notifyUrl: string | undefined): Values {
    const orderId = content.required('out_trade_no', ID);
    const fen = content.fen('total_amount');
    const subject = content.required('subject', /^[^/=&\p{Cc}\u{10000}-\u{10ffff}]{1,256}$/u);
    content.optional('product_code', PRODUCT);
    if ((content.optional('seller_id', /^\d{16}$/) ?? account.sellerId) !== account.sellerId)
      throw businessFailure('SELLER_NOT_EXIST', '卖家不存在');
    if (notifyUrl !== undefined && !(/^https?:\/\/\S+$/.test(notifyUrl) && notifyUrl.length <= 256))
      throw new Rejection(40002, 'isv.invalid-parameter', '参数 notify_url 无效');
    // Despite its name, this ends the order, and a new code does not revive it.
    const deadline = this.now() + (content.duration('qr_code_timeout_express') ?? Infinity);
    const terms = {
      notifyUrl,
      expiresAt: Math.min(this.expiry(content), deadline),
      qrExpiresAt: this.now() + QR_LIFE_MS,
    };

    const known = this.find(orderId, account);
    if (known) {
      if (known.paidAt !== undefined) throw businessFailure('TRADE_HAS_SUCCESS', '交易已被支付');
      if (known.scannedAt !== undefined && this.statusOf(known) === 'TRADE_CLOSED')
        throw businessFailure('TRADE_HAS_CLOSE', '交易已经关闭');
      if (known.fen !== fen || known.subject !== subject)
        throw businessFailure('CONTEXT_INCONSISTENT', '交易信息被篡改');
      if (known.scannedAt === undefined)
        Object.assign(known, terms, { expiresAt: Math.min(known.expiresAt, terms.expiresAt) });
    } else {
      const tradeNo = `${beijing(this.now(), 'yyyyMMdd')}2200${randomDigits(16)}`;
      const trade = {
        account,
        orderId,
        tradeNo,
        subject,
        fen,
        closed: false,
        refunds: [],
        ...terms,
      };
      this.byOrderId.set(orderId, [trade, ...(this.byOrderId.get(orderId) ?? [])]);
    }
    const qrCode = `https://qr.alipay.com/bax${randomBytes(10).toString('hex')}`;
    return { out_trade_no: orderId, qr_code: qrCode };
  }

  query(account: Account, content: Content): Values {
    const trade = this.begun(account, content);
    const moved = yuan(trade.paidAt === undefined ? 0 : trade.fen);
    return {
      buyer_logon_id: BUYER_LOGON_ID,
      buyer_pay_amount: moved,
      ...numbersOf(trade),
      receipt_amount: moved,
      send_pay_date: trade.paidAt === undefined ? undefined : beijing(trade.paidAt),
      total_amount: yuan(trade.fen),
      trade_status: this.statusOf(trade),
    };
  }

  close(account: Account, content: Content): Values {
    const trade = this.begun(account, content);
    if (this.statusOf(trade) !== 'WAIT_BUYER_PAY')
      throw businessFailure('TRADE_STATUS_ERROR', '交易状态不合法');
    trade.closed = true;
    return numbersOf(trade);
  }

  refund(account: Account, content: Content): Values {
    const fen = content.fen('refund_amount');
    const given = content.optional('out_request_no', ID);
    content.optional('refund_reason', /^.{1,256}$/u);
    const trade = this.begun(account, content);
    if (given === undefined && fen !== trade.fen) throw invalid('out_request_no');
    const requestNo = given ?? trade.orderId;
    const earlier = trade.refunds.find((refund) => refund.requestNo === requestNo);
    if (earlier && earlier.fen !== fen)
      throw businessFailure('DISCORDANT_REPEAT_REQUEST', '请求信息不一致');
    if (!earlier) {
      this.checkRefundable(trade, fen);
      trade.refunds.push({ requestNo, fen, at: this.now() });
    }
    return {
      buyer_logon_id: BUYER_LOGON_ID,
      fund_change: earlier ? 'N' : 'Y',
      gmt_refund_pay: beijing(earlier?.at ?? this.now()),
      ...numbersOf(trade),
      refund_fee: yuan(refundedFen(trade)),
    };
  }

  queryRefund(account: Account, content: Content): Values {
    const requestNo = content.required('out_request_no', ID);
    const trade = this.begun(account, content);
    const refund = trade.refunds.find((made) => made.requestNo === requestNo);
    if (!refund) return {};
    return {
      gmt_refund_pay: content.asksFor('gmt_refund_pay') ? beijing(refund.at) : undefined,
      out_request_no: requestNo,
      ...numbersOf(trade),
      refund_amount: yuan(refund.fen),
      refund_status: 'REFUND_SUCCESS',
      total_amount: yuan(trade.fen),
    };
  }

  private checkRefundable(trade: Trade, fen: number): void {
    const status = this.statusOf(trade);
    if (status === 'TRADE_FINISHED') throw businessFailure('TRADE_HAS_FINISHED', '交易已完结');
    if (status !== 'TRADE_SUCCESS') throw businessFailure('TRADE_STATUS_ERROR', '交易状态不合法');
    if (refundedFen(trade) + fen > trade.fen)
      throw businessFailure('REFUND_AMT_NOT_EQUAL_TOTAL', '退款金额超限');
  }

  private expiry(content: Content): number {
    const absolute = content.optional('time_expire', /./);
    const lifeMs = absolute
      ? fromBeijing(absolute) - this.now()
      : (content.duration('timeout_express') ?? 180 * MINUTE_MS);
    if (lifeMs >= MINUTE_MS && lifeMs <= 15 * DAY_MS) return this.now() + lifeMs;
    throw invalid(absolute ? 'time_expire' : 'timeout_express');
  }

  private begun(account: Account, content: Content): Trade {
    const tradeNo = content.optional('trade_no', ID);
    const trade = tradeNo
      ? this.allOf(account).find((known) => known.tradeNo === tradeNo)
      : this.find(content.required('out_trade_no', ID), account);
    if (trade?.scannedAt === undefined) throw businessFailure('TRADE_NOT_EXIST', '交易不存在');
    return trade;
  }
}
