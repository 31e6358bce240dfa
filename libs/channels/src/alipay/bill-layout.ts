import { DateTime } from 'luxon';
import { type Cells, endsBefore } from '../bills/cells.js';
import type { BillLayout, BillParser } from '../bills/layout.js';
import type { BillFacts, BillRow } from '../bills/contents.js';
import { realign } from './bill-realignment.js';

const COLUMNS = {
  transactionId: ['支付宝交易号'],
  orderId: ['商户订单号', '商家订单号'],
  type: ['业务类型'],
  time: ['完成时间'],
  amount: ['订单金额（元）'],
  received: ['商家实收（元）'],
  refundId: ['退款批次号/请求号', '退款批次号'],
  fee: ['服务费（元）'],
  // These only show whether a row's cells are in their places.
  product: ['商品名称'],
  createdAt: ['创建时间'],
  store: ['门店名称'],
  coupon: ['券名称'],
  redPacket: ['商家红包消费金额（元）'],
  card: ['卡消费金额（元）'],
  note: ['备注'],
};
type Column = keyof typeof COLUMNS;

const TYPES = new Map<string, BillRow['type']>([
  ['交易', 'payment'],
  ['退款', 'refund'],
]);
/** A bill names the account by the seller's id, followed by the yuan's number in ISO 4217. */
const ACCOUNT = /账号: ?\[(\d{16})(?:0156)?]/;
const FIRST_DAY = /起始日期: ?\[(\d{4}年\d\d?月\d\d?日)/;
const TOTAL = /^#(交易|退款)合计: ?(\d+)笔(?:.{1,4}商家实收(?:退款)?共?:? ?([-\d.,]+)元)?/;

class AlipayParser implements BillParser<Column> {
  private readonly sums = { payment: { count: 0, received: 0 }, refund: { count: 0, received: 0 } };
  private readonly totalled = new Set<BillRow['type']>();

  constructor(private readonly facts: BillFacts) {}

  title(text: string): void {
    this.facts.account ??= ACCOUNT.exec(text)?.[1];
    const day = DateTime.fromFormat(FIRST_DAY.exec(text)?.[1] ?? '', 'y年M月d日', { zone: 'utc' });
    this.facts.date = day.toISODate() ?? this.facts.date;
  }

  row(cells: Cells<Column>): BillRow | undefined {
    if (cells.first()?.startsWith('#')) {
      this.checkTotal(cells);
      return undefined;
    }
    const type = TYPES.get(cells.text('type')) ?? cells.fail('type', 'must be 交易 or 退款');
    if (this.totalled.has(type)) cells.fail('type', 'comes after the totals; send one bill');
    realign(cells);
    const amount = cells.amount('amount');
    if (type === 'payment' && amount < 0) cells.fail('amount', 'of a payment must not be negative');
    this.sums[type].count++;
    if (cells.has('received')) this.sums[type].received += Math.abs(cells.amount('received'));
    return {
      line: cells.line,
      type,
      orderId: cells.id('orderId'),
      refundId: (type === 'refund' && cells.id('refundId')) || undefined,
      transactionId: cells.optionalId('transactionId'),
      amount: Math.abs(amount),
      // Alipay signs a fee as it affects the merchant's balance, and the type says as much.
      fee: type === 'payment' ? Math.abs(cells.fee('fee')) : 0 - Math.abs(cells.fee('fee')),
      at: cells.time('time'),
    };
  }

  end(): void {
    if (!this.totalled.has('payment')) throw endsBefore('#交易合计');
    if (!this.totalled.has('refund')) throw endsBefore('#退款合计');
  }

  private checkTotal(cells: Cells<Column>): void {
    const text = cells.all.join(',').normalize('NFKC');
    const [, name = '', count = '', received] = TOTAL.exec(text.slice(text.indexOf('#'))) ?? [];
    const type = TYPES.get(name);
    if (!type) return;
    const sum = this.sums[type];
    cells.checkCount(`${name}合计`, count, sum.count);
    if (received !== undefined && cells.has('received'))
      cells.checkSum(`${name}合计`, received.replace('-', ''), sum.received);
    this.totalled.add(type);
  }
}

export const ALIPAY_BILL: BillLayout<Column> = {
  name: 'an Alipay trade bill (业务明细)',
  legacyEncoding: 'gb18030',
  columns: COLUMNS,
  required: ['transactionId', 'orderId', 'type', 'time', 'amount', 'refundId'],
  lookalikes: [
    {
      headings: [
        ['收/支'],
        ['交易对方'],
        ['交易分类', '交易来源地', '收/付款方式', '交易订单号', '交易号'],
      ],
      what: "a personal statement from Alipay, not a merchant's bill",
    },
    {
      headings: [['账务流水号'], ['业务流水号']],
      what: "Alipay's statement of a balance (账务明细)",
    },
    {
      headings: [['交易订单总笔数'], ['退款订单总笔数']],
      what: "only the summary (汇总) of Alipay's bill",
    },
  ],
  whereToGet:
    "Download the day's trade bill (业务明细) under 对账中心 in Alipay's merchant centre, b.alipay.com",
  readyHour: 9,
  accountOf: (credentials) => credentials.seller_id,
  begin: (facts) => new AlipayParser(facts),
};
