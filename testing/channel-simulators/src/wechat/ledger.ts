import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { randomDigits } from '../digits.js';
import type { Account } from './account.js';
import { DAY_MS, Rejection } from './protocol.js';
import type { OrderTerms, RefundTerms } from './requests.js';

export type RefundStatus = 'PROCESSING' | 'SUCCESS' | 'CLOSED' | 'ABNORMAL';

/** Tests may change these at any time. */
export interface Rules {
  /** What a refund in progress turns into when it is queried. */
  refundOutcome: RefundStatus;
  /** Whether an order's refunds must be a minute apart. */
  spaceRefunds: boolean;
  /** Whether merchants have the money for refunds. */
  funded: boolean;
  /** Whether a bill waits for ten the next morning. Otherwise even today's is served. */
  billsNextMorning: boolean;
}

export interface Payment {
  transactionId: string;
  total: number;
  /** The part of the total that a coupon paid. */
  coupon: number;
  at: number;
}

export interface Trade {
  account: Account;
  terms: OrderTerms;
  createdAt: number;
  closed: boolean;
  payment?: Payment;
}

export interface Refund {
  trade: Trade;
  payment: Payment;
  terms: RefundTerms;
  refundId: string;
  status: RefundStatus;
  acceptedAt: number;
  succeededAt?: number;
}

export function newPayment(total: number, at: number, coupon = 0): Payment {
  return { transactionId: `4200${randomDigits(24)}`, total, coupon, at };
}

function invalid(message: string): Rejection {
  return new Rejection(400, 'INVALID_REQUEST', message);
}

/** Orders and refunds, and what may be done to them. */
export class Ledger {
  readonly trades: Trade[] = [];
  readonly refunds: Refund[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly now: () => number,
  ) {}

  /** Returns a new QR code each time. */
  create(account: Account, terms: OrderTerms): string {
    if (terms.appid !== account.appid) {
      throw new Rejection(400, 'APPID_MCHID_NOT_MATCH', 'The appid is not bound to the mchid');
    }
    const known = this.findTrade(account, terms.out_trade_no);
    if (!known) this.trades.push({ account, terms, createdAt: this.now(), closed: false });
    else if (known.payment) throw new Rejection(400, 'ORDERPAID', 'The order is paid');
    else if (this.isClosed(known)) throw new Rejection(400, 'ORDER_CLOSED', 'The order is closed');
    else if (!isDeepStrictEqual(known.terms, terms)) {
      throw new Rejection(403, 'OUT_TRADE_NO_USED', 'The order exists with other terms');
    }
    return `weixin://wxpay/bizpayurl?pr=${randomBytes(6).toString('hex')}`;
  }

  trade(account: Account, orderId: string): Trade {
    const trade = this.findTrade(account, orderId);
    if (!trade) throw new Rejection(404, 'ORDER_NOT_EXIST', 'No such order');
    return trade;
  }

  /** Passing `time_expire` does not close an order. Seven days do. */
  isClosed(trade: Trade): boolean {
    return !trade.payment && (trade.closed || this.now() - trade.createdAt > 7 * DAY_MS);
  }

  stateOf(trade: Trade): string {
    if (trade.payment) return this.refundsOf(trade).length > 0 ? 'REFUND' : 'SUCCESS';
    return this.isClosed(trade) ? 'CLOSED' : 'NOTPAY';
  }

  close(trade: Trade): void {
    if (trade.payment) throw new Rejection(400, 'ORDER_PAID', 'The order is paid');
    trade.closed = true;
  }

  refund(account: Account, terms: RefundTerms): Refund {
    const known = this.findRefund(account, terms.out_refund_no);
    if (known) {
      const sameOrder = known.terms.out_trade_no === terms.out_trade_no;
      if (sameOrder && isDeepStrictEqual(known.terms.amount, terms.amount)) return known;
      throw invalid('The refund exists with other terms');
    }
    const trade = this.findTrade(account, terms.out_trade_no);
    if (!trade) throw new Rejection(404, 'RESOURCE_NOT_EXISTS', 'No such order');
    const { payment } = trade;
    if (!payment) throw invalid('The order is not paid');
    this.checkRefund(trade, payment, terms);
    const made = { refundId: `5030${randomDigits(25)}`, acceptedAt: this.now() };
    const refund: Refund = { trade, payment, terms, status: 'PROCESSING', ...made };
    this.refunds.push(refund);
    return refund;
  }

  findRefund(account: Account, refundId: string): Refund | undefined {
    return this.refunds.find(
      ({ trade, terms }) => trade.account === account && terms.out_refund_no === refundId,
    );
  }

  settle(refund: Refund): void {
    if (refund.status !== 'PROCESSING') return;
    refund.status = this.rules.refundOutcome;
    if (refund.status === 'SUCCESS') refund.succeededAt = this.now();
  }

  /** Money leaves the merchant when a refund is accepted, and returns if it is closed. */
  refundedOf(trade: Trade): number {
    return this.refundsOf(trade)
      .filter(({ status }) => status !== 'CLOSED')
      .reduce((sum, { terms }) => sum + terms.amount.refund, 0);
  }

  private checkRefund(trade: Trade, payment: Payment, { amount }: RefundTerms): void {
    const earlier = this.refundsOf(trade);
    if (amount.total !== payment.total) throw invalid("The total is not the order's");
    if (this.refundedOf(trade) + amount.refund > payment.total) {
      throw invalid('The refund is above what is left of the order');
    }
    if (this.now() - payment.at > 365 * DAY_MS) throw invalid('The order is over a year old');
    if (earlier.length >= 50) throw invalid('The order has 50 refunds');
    const recent = earlier.some(({ acceptedAt }) => this.now() - acceptedAt < 60_000);
    if (this.rules.spaceRefunds && recent) {
      throw new Rejection(429, 'FREQUENCY_LIMITED', 'Refunds must be a minute apart');
    }
    if (!this.rules.funded) throw new Rejection(403, 'NOT_ENOUGH', 'Insufficient balance');
  }

  private refundsOf(trade: Trade): Refund[] {
    return this.refunds.filter((refund) => refund.trade === trade);
  }

  private findTrade(account: Account, orderId: string): Trade | undefined {
    return this.trades.find(
      (trade) => trade.account === account && trade.terms.out_trade_no === orderId,
    );
  }
}
