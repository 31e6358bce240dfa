import { yuan } from '../digits.js';
import type { Account } from './account.js';
import type { Ledger, Payment, Refund, Trade } from './ledger.js';
import { beijingTime } from './protocol.js';
import { PAYER } from './views.js';

const HEADER =
  '交易时间,公众账号ID,商户号,特约商户号,设备号,微信订单号,商户订单号,用户标识,交易类型,交易状态,付款银行,货币种类,应结订单金额,代金券金额,微信退款单号,商户退款单号,退款金额,充值券退款金额,退款类型,退款状态,商品名称,商户数据包,手续费,费率,订单金额,申请退款金额,费率备注';
const SUMMARY_HEADER =
  '总交易单数,应结订单总金额,退款总金额,充值券退款总金额,手续费总金额,订单总金额,申请退款总金额';
const REFUND_STATES = {
  PROCESSING: 'PROCESSING',
  SUCCESS: 'SUCCESS',
  CLOSED: 'FAIL',
  ABNORMAL: 'CHANGE',
};

/** Amounts are fen. */
interface Entry {
  at: number;
  trade: Trade;
  payment: Payment;
  refund?: Refund;
  paid: number;
  refunded: number;
}

/** 0.6%, rounded to the fen. A refund gets its share back. */
function feeOf({ paid, refunded }: Entry): number {
  const share = (fen: number): number => Number((BigInt(fen) * 6n + 500n) / 1000n);
  return share(paid) - share(refunded);
}

function line(cells: string[]): string {
  return cells.map((cell) => `\`${cell.replaceAll(',', '\\ ')}`).join(',');
}

function row(entry: Entry): string {
  const { at, trade, payment, refund, paid, refunded } = entry;
  const { appid, mchid, out_trade_no, description, attach = '' } = trade.terms;
  return line([
    beijingTime(at).slice(0, 19).replace('T', ' '),
    ...[appid, mchid, '0', '', payment.transactionId, out_trade_no, PAYER, 'NATIVE'],
    ...[refund ? 'REFUND' : 'SUCCESS', 'OTHERS', 'CNY'],
    ...[yuan(paid), yuan(refund ? 0 : payment.coupon)],
    ...[refund?.refundId ?? '0', refund?.terms.out_refund_no ?? '0', yuan(refunded), '0.00'],
    ...(refund ? ['ORIGINAL', REFUND_STATES[refund.status]] : ['', '']),
    ...[description, attach, `${yuan(feeOf(entry))}000`, '0.60%', yuan(paid), yuan(refunded), ''],
  ]);
}

/** The trade bill of type ALL. A day on which nothing happened has none. */
export function billOf(ledger: Ledger, account: Account, date: string): Buffer | undefined {
  const payments = ledger.trades.flatMap((trade): Entry[] => {
    const { payment } = trade;
    return payment ? [{ at: payment.at, trade, payment, paid: payment.total, refunded: 0 }] : [];
  });
  const refunds = ledger.refunds.map((refund): Entry => {
    const { acceptedAt, trade, payment, terms } = refund;
    return { at: acceptedAt, trade, payment, refund, paid: 0, refunded: terms.amount.refund };
  });
  const entries = [...payments, ...refunds]
    .filter(({ trade, at }) => trade.account === account && beijingTime(at).startsWith(date))
    .sort((one, other) => one.at - other.at);
  if (entries.length === 0) return undefined;
  const total = (of: (entry: Entry) => number): string =>
    yuan(entries.reduce((sum, entry) => sum + of(entry), 0));
  const paid = total((entry) => entry.paid);
  const refunded = total((entry) => entry.refunded);
  const sums = [paid, refunded, '0.00', `${total(feeOf)}000`, paid, refunded];
  const lines = [HEADER, ...entries.map(row), SUMMARY_HEADER, line([`${entries.length}`, ...sums])];
  return Buffer.from(`\uFEFF${lines.join('\r\n')}\r\n`);
}
