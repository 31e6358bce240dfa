import { MINUTE_MS } from '#libs/kernel';
import { OutcomeUnknown } from '../channel-errors.js';
import type {
  Bill,
  Channel,
  ChannelContext,
  Notice,
  OpenedOrder,
  Order,
  OrderState,
  RawNotice,
  RefundOrder,
  RefundState,
} from '../channel.js';
import { downloadBill } from './bill-download.js';
import type { AlipayAccount } from './credentials.js';
import { ACCEPTED, failureOf, reasonOf } from './failures.js';
import { GatewayClient } from './gateway-client.js';
import { readNotice } from './notices.js';
import { findRefund, sendRefund } from './refunds.js';
import {
  acceptableText,
  type Fields,
  formatTime,
  formatYuan,
  parseTime,
  paymentIn,
} from './values.js';

const QR_LIFETIME_MS = 120 * MINUTE_MS;
/** Alipay takes an expiry from a minute to 15 days ahead. The margins allow for transit and clocks. */
const SHORTEST_LIFE_MS = 1.5 * MINUTE_MS;
const LONGEST_LIFE_MS = (15 * 24 - 1) * 60 * MINUTE_MS;

export class AlipayChannel implements Channel {
  private readonly client: GatewayClient;

  constructor(
    private readonly account: AlipayAccount,
    private readonly context: ChannelContext,
  ) {
    this.client = new GatewayClient(account, context);
  }

  async create(order: Order): Promise<OpenedOrder> {
    const method = 'alipay.trade.precreate';
    const { sellerId, productCode = 'FACE_TO_FACE_PAYMENT' } = this.account;
    const now = this.context.now();
    const lifeMs = Math.min(Math.max(order.expiresAt - now, SHORTEST_LIFE_MS), LONGEST_LIFE_MS);
    const content = {
      out_trade_no: order.id,
      total_amount: formatYuan(order.amount),
      subject: acceptableText(order.description) || order.id,
      product_code: productCode,
      // A code that nobody has scanned cannot be closed, so only these two end it. The second is a
      // deadline for the whole order too, so it is left out if the order outlives its first code.
      time_expire: formatTime(now + lifeMs),
      ...(lifeMs <= QR_LIFETIME_MS && {
        qr_code_timeout_express: `${Math.ceil(lifeMs / MINUTE_MS)}m`,
      }),
      ...(sellerId ? { seller_id: sellerId } : {}),
    };
    const reply = await this.client.call(method, content, { notifyUrl: this.context.notifyUrl });
    expectSuccess(method, reply, order);
    if (!reply.qr_code) throw new OutcomeUnknown(`Alipay's reply to ${method} has no QR code.`);
    return { qrCode: reply.qr_code, qrLifetimeMs: QR_LIFETIME_MS };
  }

  async query(order: Order): Promise<OrderState> {
    const method = 'alipay.trade.query';
    const reply = await this.client.call(method, { out_trade_no: order.id });
    // The trade begins when its code is scanned.
    if (reasonOf(reply) === 'TRADE_NOT_EXIST') return { status: 'open' };
    expectSuccess(method, reply, order);
    const paidAt = parseTime(reply.send_pay_date);
    switch (reply.trade_status) {
      case 'WAIT_BUYER_PAY':
        return { status: 'open' };
      case 'TRADE_SUCCESS':
      case 'TRADE_FINISHED':
        return paid(reply, paidAt ?? this.context.now());
      case 'TRADE_CLOSED':
        // Unpaid or refunded in full: either way the merchant has no money for it.
        return { status: 'closed' };
      default:
        throw new OutcomeUnknown(`Alipay's reply to ${method} has no known trade_status.`);
    }
  }

  /** `alipay.trade.cancel` is of no use here: it refunds a payment that has just come in. */
  async close(order: Order): Promise<OrderState> {
    const method = 'alipay.trade.close';
    const reply = await this.client.call(method, { out_trade_no: order.id });
    const reason = reasonOf(reply);
    if (reason === 'TRADE_NOT_EXIST') return { status: 'open' };
    // It is paid, or closed already.
    if (/TRADE_STATUS|TRADE_HAS_|ILLEGAL_STATUS/.test(reason)) return this.query(order);
    if (reply.code !== ACCEPTED) throw failureOf(method, reply);
    return reply.out_trade_no === order.id ? { status: 'closed' } : this.query(order);
  }

  refund(refund: RefundOrder): Promise<RefundState> {
    return sendRefund(this.client, refund);
  }

  queryRefund(refund: RefundOrder): Promise<RefundState | undefined> {
    return findRefund(this.client, refund);
  }

  verifyNotice({ body }: RawNotice): Promise<Notice> {
    return new Promise((resolve) =>
      resolve(readNotice(body, this.account, this.client.keys.all())),
    );
  }

  fetchBill(date: string, signal: AbortSignal): Promise<Bill> {
    return downloadBill(this.client, this.context, date, signal);
  }
}

function expectSuccess(method: string, reply: Fields, order: Order): void {
  if (reply.code !== ACCEPTED) throw failureOf(method, reply);
  if (reply.out_trade_no !== order.id)
    throw new OutcomeUnknown(`Alipay's reply to ${method} names no order.`);
}

function paid(reply: Fields, paidAt: number): OrderState {
  const payment = paymentIn(reply, paidAt);
  if (!payment) throw new OutcomeUnknown('Alipay reports a payment without its number or amount.');
  return { status: 'paid', payments: [payment] };
}
