import { ChannelRefusal, OutcomeUnknown } from '../channel-errors.js';
import type { RefundOrder, RefundState } from '../channel.js';
import { ACCEPTED, failureOf, reasonOf } from './failures.js';
import type { GatewayClient } from './gateway-client.js';
import { acceptableText, type Fields, formatYuan, parseTime, parseYuan } from './values.js';

const REFUND = 'alipay.trade.refund';
const QUERY = 'alipay.trade.fastpay.refund.query';
/** Asked sooner, Alipay may deny a refund that it is making. */
const QUERY_DELAY_MS = 10_000;

export async function sendRefund(client: GatewayClient, refund: RefundOrder): Promise<RefundState> {
  const reason = acceptableText(refund.reason ?? '');
  const content = {
    out_trade_no: refund.order.id,
    out_request_no: refund.id,
    refund_amount: formatYuan(refund.amount),
    ...(reason ? { refund_reason: reason } : {}),
  };
  const reply = await client.call(REFUND, content).catch(rejectAsUnknown);
  if (reply.code !== ACCEPTED) return afterFailure(client, refund, reply);
  if (reply.out_trade_no !== refund.order.id)
    throw new OutcomeUnknown(`Alipay's reply to ${REFUND} names no order.`);
  if (reply.fund_change === 'Y')
    return { status: 'succeeded', refundedAt: parseTime(reply.gmt_refund_pay) };
  // No money moved in this call, which is also the answer to a repeat of a refund that went through.
  return (await findRefund(client, refund)) ?? { status: 'pending', askAgainInMs: QUERY_DELAY_MS };
}

/** A call that is turned away says nothing of an earlier one with the same id, whose reply was lost. */
function rejectAsUnknown(error: unknown): never {
  throw error instanceof ChannelRefusal
    ? new OutcomeUnknown(error.message, { cause: error })
    : error;
}

async function afterFailure(
  client: GatewayClient,
  refund: RefundOrder,
  reply: Fields,
): Promise<RefundState> {
  const failure = failureOf(REFUND, reply);
  if (failure instanceof OutcomeUnknown) throw failure;
  // An earlier attempt may be the very reason why the trade is closed, or has nothing left.
  const earlier = await findRefund(client, refund);
  if (earlier) return earlier;
  const isIdTaken = reasonOf(reply) === 'DISCORDANT_REPEAT_REQUEST';
  return { status: isIdTaken ? 'manual' : 'failed', message: failure.message };
}

export async function findRefund(
  client: GatewayClient,
  { id, order, amount }: RefundOrder,
): Promise<RefundState | undefined> {
  const content = { out_trade_no: order.id, out_request_no: id, query_options: ['gmt_refund_pay'] };
  const reply = await client.call(QUERY, content).catch(rejectAsUnknown);
  if (reply.code !== ACCEPTED) {
    if (reasonOf(reply) === 'TRADE_NOT_EXIST') return undefined;
    rejectAsUnknown(failureOf(QUERY, reply));
  }
  if (reply.refund_status !== 'REFUND_SUCCESS') return undefined;
  const refunded = parseYuan(reply.refund_amount);
  if (reply.out_trade_no !== order.id || reply.out_request_no !== id || !refunded)
    throw new OutcomeUnknown(`Alipay's reply to ${QUERY} does not name the refund and its amount.`);
  if (refunded.value === amount.value)
    return { status: 'succeeded', refundedAt: parseTime(reply.gmt_refund_pay) };
  const message = `Alipay has refunded ${formatYuan(refunded)} CNY under this refund's id, not ${formatYuan(amount)}.`;
  return { status: 'manual', message };
}
