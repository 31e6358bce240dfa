import { randomUUID } from 'node:crypto';
import type { SimulatedNotice } from '../simulator.js';
import { type Account, signatureHeaders, type Signer } from './account.js';
import type { Payment, Refund, Trade } from './ledger.js';
import { beijingTime } from './protocol.js';

export const PAYER = 'oSimulatedPayer0000000000000';

export function tradeView({ terms }: Trade, state: string, payment: Payment | undefined): object {
  const { appid, mchid, out_trade_no, attach = '' } = terms;
  const common = { appid, mchid, out_trade_no, attach, trade_state: state };
  if (!payment) return { ...common, trade_state_desc: state === 'CLOSED' ? '已关闭' : '未支付' };
  const { total, coupon } = payment;
  return {
    ...common,
    trade_state_desc: state === 'REFUND' ? '转入退款' : '支付成功',
    trade_type: 'NATIVE',
    transaction_id: payment.transactionId,
    bank_type: 'OTHERS',
    success_time: beijingTime(payment.at),
    payer: { openid: PAYER },
    amount: { total, payer_total: total - coupon, currency: 'CNY', payer_currency: 'CNY' },
  };
}

function refundFacts({ terms, payment, refundId, succeededAt }: Refund): object {
  const { total, refund } = terms.amount;
  const payerTotal = total - payment.coupon;
  return {
    refund_id: refundId,
    out_refund_no: terms.out_refund_no,
    transaction_id: payment.transactionId,
    out_trade_no: terms.out_trade_no,
    user_received_account: '支付用户零钱',
    success_time: succeededAt === undefined ? undefined : beijingTime(succeededAt),
    amount: { total, refund, payer_total: payerTotal, payer_refund: Math.min(refund, payerTotal) },
  };
}

export function refundView(refund: Refund): object {
  const { status, acceptedAt } = refund;
  const more = { channel: 'ORIGINAL', funds_account: 'AVAILABLE' };
  return { ...refundFacts(refund), status, create_time: beijingTime(acceptedAt), ...more };
}

export function refundNoticeView(refund: Refund): object {
  return {
    mchid: refund.trade.account.mchid,
    ...refundFacts(refund),
    refund_status: refund.status,
  };
}

export function notice(
  account: Account,
  message: { event: string; content: object; signer: Signer; at: number },
): SimulatedNotice {
  const { event, content, signer, at } = message;
  const type = event.replace(/\..*/, '').toLowerCase();
  const body = JSON.stringify({
    id: randomUUID(),
    create_time: beijingTime(at),
    resource_type: 'encrypt-resource',
    event_type: event,
    summary: type === 'refund' ? '退款状态变更' : '支付成功',
    resource: { original_type: type, ...account.encrypt(JSON.stringify(content), type) },
  });
  const headers = { 'content-type': 'application/json', ...signatureHeaders(signer, body, at) };
  return { headers, body };
}
