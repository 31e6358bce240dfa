import { plainText, type Cells, endsBefore } from '../bills/cells.js';
import type { BillLayout, BillParser } from '../bills/layout.js';
import { UnreadableBill } from '../bills/unreadable-bill.js';
import type { BillRow } from '../bills/contents.js';

/** The later headings are those of older accounts. */
const COLUMNS = {
  time: ['交易时间'],
  account: ['商户号'],
  transactionId: ['微信订单号'],
  orderId: ['商户订单号'],
  state: ['交易状态'],
  currency: ['货币种类'],
  amount: ['订单金额', '总金额', '应结订单金额'],
  refundId: ['商户退款单号'],
  refunded: ['申请退款金额', '退款金额'],
  // Net of coupons. Only the totals of older bills need these two.
  settled: ['应结订单金额', '总金额', '订单金额'],
  paidBack: ['退款金额', '申请退款金额'],
  fee: ['手续费'],
  onlyInRefundBills: ['退款申请时间'],
};
type Column = keyof typeof COLUMNS;

const ROW_COUNT = '总交易单数';
/** The totals of payments and of refunds, with the column that each adds up. A bill's first of each is checked. */
const SUMS = [
  { 订单总金额: 'amount', 应结订单总金额: 'settled', 总交易额: 'settled', 总交易金额: 'settled' },
  { 申请退款总金额: 'refunded', 退款总金额: 'paidBack', 总退款金额: 'paidBack' },
] as const;
const TYPES = new Map<string, BillRow['type']>([
  ['SUCCESS', 'payment'],
  ['REFUND', 'refund'],
  ['REVOKED', 'refund'],
]);

class WeChatParser implements BillParser<Column> {
  private readonly sums = { count: 0, amount: 0, refunded: 0, settled: 0, paidBack: 0 };
  private totalHeadings?: string[];
  private isTotalled = false;

  row(cells: Cells<Column>): BillRow | undefined {
    if (this.isTotalled) throw new UnreadableBill('a row comes after the totals; send one bill');
    if (this.totalHeadings) this.checkTotals(cells, this.totalHeadings);
    else if (cells.all.some((cell) => plainText(cell) === ROW_COUNT))
      this.totalHeadings = cells.all.map(plainText);
    else return this.movement(cells);
    return undefined;
  }

  end(): void {
    if (!this.isTotalled) throw endsBefore(ROW_COUNT);
  }

  private movement(cells: Cells<Column>): BillRow {
    if (cells.has('onlyInRefundBills'))
      throw new UnreadableBill('this bill has only refunds; send the one of type ALL');
    cells.checkWidth();
    const at = cells.time('time');
    const type =
      TYPES.get(cells.text('state').toUpperCase()) ??
      cells.fail('state', 'must be SUCCESS, REFUND or REVOKED');
    cells.checkCurrency('currency');
    cells.noteAccount('account');
    const [amount, refunded] = [cells.amount('amount'), cells.amount('refunded')];
    if (type === 'payment' && amount < 0) cells.fail('amount', 'of a payment must not be negative');
    this.sums.count++;
    this.sums.amount += amount;
    this.sums.refunded += refunded;
    for (const column of ['settled', 'paidBack'] as const)
      if (cells.text(column) !== '') this.sums[column] += cells.amount(column);
    return {
      line: cells.line,
      type,
      orderId: cells.id('orderId'),
      refundId: (type === 'refund' && cells.id('refundId')) || undefined,
      transactionId: cells.optionalId('transactionId'),
      amount: type === 'payment' ? amount : Math.abs(refunded),
      fee: cells.fee('fee'),
      at,
    };
  }

  private checkTotals(cells: Cells<Column>, headings: string[]): void {
    const under = (heading: string): string =>
      plainText(cells.all[headings.indexOf(heading)] ?? '');
    cells.checkCount(ROW_COUNT, under(ROW_COUNT), this.sums.count);
    for (const sums of SUMS) {
      const [heading, column] =
        Object.entries(sums).find(([name]) => headings.includes(name)) ?? [];
      if (heading && column) cells.checkSum(heading, under(heading), this.sums[column]);
    }
    this.isTotalled = true;
  }
}

export const WECHAT_BILL: BillLayout<Column> = {
  name: 'a WeChat Pay trade bill of type ALL',
  legacyEncoding: 'gb18030',
  columns: COLUMNS,
  required: ['time', 'transactionId', 'orderId', 'state', 'amount', 'refundId', 'refunded'],
  lookalikes: [
    {
      headings: [['交易对方'], ['收/支', '收/支/其他'], ['当前状态', '交易单号']],
      what: "a personal statement from WeChat, not a merchant's bill",
    },
    {
      headings: [['记账时间'], ['资金流水单号']],
      what: "WeChat Pay's statement of funds (资金账单)",
    },
  ],
  whereToGet:
    "Download the day's trade bill (交易账单) under 交易中心 in WeChat Pay's merchant platform, pay.weixin.qq.com",
  readyHour: 10,
  accountOf: (credentials) => credentials.mchid,
  begin: () => new WeChatParser(),
};
