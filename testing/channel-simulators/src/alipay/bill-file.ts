import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { yuan } from '../digits.js';
import type { Account } from './accounts.js';
import { beijing } from './formats.js';
import { BUYER_LOGON_ID, type Trade } from './trades.js';

/** A payment, or a refund with a negative amount. */
export interface Movement {
  trade: Trade;
  fen: number;
  at: number;
  requestNo?: string;
}

const DAY_MS = 86_400_000;
const CHINESE_TIME = 'yyyy年MM月dd日 HH:mm:ss';
const DETAIL_HEADER =
  '支付宝交易号,商户订单号,业务类型,商品名称,创建时间,完成时间,门店编号,门店名称,操作员,终端号,对方账户,订单金额（元）,商家实收（元）,支付宝红包（元）,集分宝（元）,支付宝优惠（元）,商家优惠（元）,券核销金额（元）,券名称,商家红包消费金额（元）,卡消费金额（元）,退款批次号/请求号,服务费（元）,分润（元）,备注';
const SUMMARY_HEADER =
  '门店编号,门店名称,交易订单总笔数,退款订单总笔数,订单金额（元）,商家实收（元）,支付宝优惠（元）,商家优惠（元）,卡消费金额（元）,服务费（元）,分润（元）,实收净额（元）';

export function movementsOn(dayStart: number, trades: Trade[]): Movement[] {
  return trades
    .flatMap((trade): Movement[] => [
      ...(trade.paidAt === undefined ? [] : [{ trade, fen: trade.fen, at: trade.paidAt }]),
      ...trade.refunds.map((refund) => ({ ...refund, trade, fen: -refund.fen })),
    ])
    .filter(({ at }) => at >= dayStart && at < dayStart + DAY_MS)
    .sort((one, other) => one.at - other.at);
}

/** 0.6%, taken from a payment and given back with a refund. */
function feeOf({ fen }: Movement): number {
  return -Math.sign(fen) * Number((BigInt(Math.abs(fen)) * 6n + 500n) / 1000n);
}

function sum(movements: Movement[], fenOf = ({ fen }: Movement): number => fen): number {
  return movements.reduce((total, movement) => total + fenOf(movement), 0);
}

function rowOf(movement: Movement): string {
  const { trade, fen, at, requestNo = '' } = movement;
  const kind = fen < 0 ? '退款' : '交易';
  return [
    ...[
      `${trade.tradeNo}\t`,
      `${trade.orderId}\t`,
      `${kind}\t`,
      trade.subject.replaceAll(',', ' '),
    ],
    ...[beijing(trade.scannedAt ?? at), beijing(at), '\t', '\t', '\t', '\t'],
    ...[`*某(${BUYER_LOGON_ID})\t`, yuan(fen), yuan(fen), '0.00', '0.00', '0.00', '0.00', '0.00'],
    ...['\t', '0.00', '0.00', `${requestNo}\t`, yuan(feeOf(movement)), '0.00', ''],
  ].join(',');
}

/** fflate writes names only as UTF-8, so each file gets an ASCII stand-in that is then overwritten. */
function zipWithGbkNames(files: [name: string, lines: string[]][]): Buffer {
  const entries = files.map(([name, lines], index) => {
    const gbkName = iconv.encode(name, 'gbk');
    const bytes = iconv.encode(`${lines.join('\r\n')}\r\n`, 'gbk');
    return { gbkName, standIn: `entry${index}`.padEnd(gbkName.length, '~'), bytes };
  });
  const zip = Buffer.from(
    zipSync(Object.fromEntries(entries.map((one) => [one.standIn, one.bytes]))),
  );
  for (const { gbkName, standIn } of entries) {
    for (const at of [zip.indexOf(standIn), zip.lastIndexOf(standIn)]) gbkName.copy(zip, at);
  }
  return zip;
}

export function billFile(
  account: Account,
  dayStart: number,
  movements: Movement[],
  now: number,
): Buffer {
  const accountNo = `${account.sellerId}0156`;
  const [from, to] = [beijing(dayStart, CHINESE_TIME), beijing(dayStart + DAY_MS, CHINESE_TIME)];
  const sheet = (title: string, table: string[], totals: string[]): string[] => [
    `#支付宝${title}查询`,
    `#账号：[${accountNo}]`,
    `#起始日期：[${from}]   终止日期：[${to}]`,
    `#${'-'.repeat(41)}${title}列表${'-'.repeat(40)}`,
    ...table,
    `#${'-'.repeat(41)}${title}列表结束${'-'.repeat(36)}`,
    ...totals,
    `#导出时间：[${beijing(now, CHINESE_TIME)}]`,
  ];
  const payments = movements.filter(({ fen }) => fen > 0);
  const refunds = movements.filter(({ fen }) => fen < 0);
  const totals = [
    `#交易合计：${payments.length}笔，商家实收共${yuan(sum(payments))}元，商家优惠共0.00元`,
    `#退款合计：${refunds.length}笔，商家实收退款共${yuan(sum(refunds))}元，商家优惠退款共0.00元`,
  ];
  const [net, fees] = [sum(movements), sum(movements, feeOf)];
  const amounts = [net, net, 0, 0, 0, fees, 0, net + fees].map(yuan);
  const summary = ['合计', '', payments.length, refunds.length, ...amounts].join(',');
  const stem = `${accountNo}_${beijing(dayStart, 'yyyyMMdd')}_业务明细`;
  return zipWithGbkNames([
    [`${stem}(汇总).csv`, sheet('业务汇总', [SUMMARY_HEADER, summary], [])],
    [`${stem}.csv`, sheet('业务明细', [DETAIL_HEADER, ...movements.map(rowOf)], totals)],
  ]);
}
