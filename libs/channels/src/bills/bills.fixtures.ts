import { Readable } from 'node:stream';
import type { BillRow } from './contents.js';
import { readBill } from './read-bill.js';

export const ORDER = '01KSM4T9QZ7B3D5F8H2J004512';
export const REFUND = `${ORDER}01`;
export const PAYER = '*某(pay***@example.com)';

const crlf = (...lines: string[]) => `${lines.join('\r\n')}\r\n`;
const ticked = (row: string) => row.replace(/^|,/g, '$&`');

/** In each: our payment of 1234.50, a stranger's of 6.90, and a refund of 2.00 of ours. */
export const SAMPLES = {
  alipay: crlf(
    '#支付宝业务明细查询',
    '#账号：[20880000000000010156]',
    '#起始日期：[2026年05月27日 00:00:00]   终止日期：[2026年05月28日 00:00:00]',
    '#--------业务明细列表--------',
    '支付宝交易号,商户订单号,业务类型,商品名称,创建时间,完成时间,门店编号,门店名称,操作员,终端号,对方账户,订单金额（元）,商家实收（元）,支付宝红包（元）,集分宝（元）,支付宝优惠（元）,商家优惠（元）,券核销金额（元）,券名称,商家红包消费金额（元）,卡消费金额（元）,退款批次号/请求号,服务费（元）,分润（元）,备注',
    `2026052722001400000000000001\t,${ORDER}\t,交易\t,27" 显示器,2026-05-27 09:29:00,2026-05-27 09:30:00,\t,\t,\t,\t,${PAYER}\t,1234.50,1234.50,0.00,0.00,0.00,0.00,0.00,,0.00\t,0.00,\t,-7.41,0.00,`,
    `2026052722001400000000000002\t,shop-7\t,交易\t,茶,2026-05-27 13:04:00,2026-05-27 13:05:00,\t,\t,\t,\t,${PAYER}\t,6.90,5.90,0.00,0.00,0.00,1.00,0.00,,0.00\t,0.00,\t,-0.04,0.00,`,
    `2026052722001400000000000001\t,${ORDER}\t,退款\t,27" 显示器,2026-05-27 09:29:00,2026-05-27 23:59:00,\t,\t,\t,\t,${PAYER}\t,-2.00,-2.00,0.00,0.00,0.00,0.00,0.00,,0.00\t,0.00,${REFUND}\t,0.01,0.00,`,
    '#--------业务明细列表结束--------',
    '#交易合计：2笔，商家实收共1240.40元，商家优惠共1.00元',
    '#退款合计：1笔，商家实收退款共-2.00元，商家优惠退款共0.00元',
    '#导出时间：[2026年05月28日 05:10:00]',
  ),
  wechat: crlf(
    '交易时间,公众账号ID,商户号,特约商户号,设备号,微信订单号,商户订单号,用户标识,交易类型,交易状态,付款银行,货币种类,应结订单金额,代金券金额,微信退款单号,商户退款单号,退款金额,充值券退款金额,退款类型,退款状态,商品名称,商户数据包,手续费,费率,订单金额,申请退款金额,费率备注',
    ...[
      `2026-05-27 09:30:00,wx01,1900000001,0,,4200000000202605270000000001,${ORDER},oPayer,NATIVE,SUCCESS,OTHERS,CNY,1234.50,0.00,0,0,0.00,0.00,,,27" 显示器,,7.41000,0.60%,1234.50,0.00,`,
      '2026-05-27 13:05:00,wx01,1900000001,0,,4200000000202605270000000002,shop-7,oPayer,JSAPI,SUCCESS,OTHERS,CNY,5.90,1.00,0,0,0.00,0.00,,,茶\\ 饼,,0.04000,0.60%,6.90,0.00,',
      `2026-05-27 23:59:00,wx01,1900000001,0,,4200000000202605270000000001,${ORDER},oPayer,NATIVE,REFUND,OTHERS,CNY,0.00,0.00,50300001,${REFUND},2.00,0.00,ORIGINAL,PROCESSING,27" 显示器,,-0.01000,0.60%,0.00,2.00,`,
    ].map(ticked),
    '总交易单数,应结订单总金额,退款总金额,充值券退款总金额,手续费总金额,订单总金额,申请退款总金额',
    ticked('3,1240.40,2.00,0.00,7.44000,1241.40,2.00'),
  ),
  promptpay: crlf(
    'time,ref1,ref2,amount,type,refund_id,transaction_id,fee,currency,note',
    `2026-05-27 08:30:00,${ORDER.slice(0, 20)},004512,1234.50,payment,,T1,7.41,THB,ชา`,
    '2026-05-27 12:05:00,shop-7,,6.90,payment,,T2,0.04,THB,',
    `2026-05-27 22:59:00,${ORDER.slice(0, 20)},004512,2.00,refund,${REFUND},T3,-0.01,THB,`,
  ),
};

export type Sampled = keyof typeof SAMPLES;

export async function read(
  channel: string,
  file: string | Uint8Array,
  { date, chunkBytes = Infinity }: { date?: string; chunkBytes?: number } = {},
) {
  const bytes = Buffer.from(file);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkBytes)
    chunks.push(bytes.subarray(at, at + chunkBytes));
  const rows: BillRow[] = [];
  const summary = await readBill(Readable.from(chunks), { channel, date }, (some) => {
    rows.push(...some);
  });
  return { ...summary, rows };
}
