import type { Cells } from '../bills/cells.js';
import type { BillLayout, BillParser } from '../bills/layout.js';
import { UnreadableBill } from '../bills/unreadable-bill.js';
import type { BillRow } from '../bills/contents.js';
import { REF1_LENGTH } from './references.js';

/** PromptPay has no bill of its own, so this is the gateway's, to be made from a bank's statement. */
const COLUMNS = {
  time: [
    'time',
    'date',
    'date_time',
    'paid_at',
    'date/time',
    'transaction_time',
    'transaction_date',
    'เวลา',
    'วันที่',
  ],
  day: ['date', 'transaction_date', 'วันที่'],
  ref1: ['ref1', 'reference1'],
  ref2: ['ref2', 'reference2'],
  ref3: ['ref3', 'reference3'],
  amount: ['amount', 'จำนวนเงิน'],
  type: ['type'],
  refundId: ['refund_id'],
  transactionId: ['transaction_id'],
  fee: ['fee'],
  currency: ['currency'],
  account: ['biller_id'],
};
type Column = keyof typeof COLUMNS;

const REF2_LENGTH = 6;
const BILLER_ID_LENGTH = 15;

class PromptPayParser implements BillParser<Column> {
  private net = 0;
  private columnSum = 0;
  private isTotalled = false;

  row(cells: Cells<Column>): BillRow | undefined {
    if (this.isTotalled) throw new UnreadableBill('a row comes after the total; send one bill');
    if (/^((grand )?totals?|รวม):?$/i.test(cells.first() ?? '')) {
      // A spreadsheet's SUM adds the refunds too, if they have no sign.
      const isColumnSum = cells.amount('amount') === this.columnSum;
      if (!isColumnSum) cells.checkSum('the total', cells.text('amount'), this.net);
      this.isTotalled = true;
      return undefined;
    }
    cells.checkWidth();
    const at = cells.time('time', 'day');
    cells.checkUnsplit('amount');
    const signed = cells.amount('amount');
    const type = typeOf(cells, signed);
    const amount = Math.abs(signed);
    cells.checkCurrency('currency');
    cells.noteAccount('account', BILLER_ID_LENGTH);
    this.columnSum += signed;
    this.net += type === 'payment' ? amount : -amount;
    return {
      line: cells.line,
      type,
      orderId: orderIdOf(cells),
      refundId: (type === 'refund' && cells.id('refundId').replace(/^re_/, '')) || undefined,
      transactionId: cells.optionalId('transactionId'),
      amount,
      fee: cells.fee('fee'),
      at,
    };
  }

  end(): void {
    // The total is optional.
  }
}

function typeOf(cells: Cells<Column>, amount: number): BillRow['type'] {
  const type = cells.text('type').toLowerCase() || (amount < 0 ? 'refund' : 'payment');
  if (type !== 'payment' && type !== 'refund') cells.fail('type', 'must be payment or refund');
  if (type === 'payment' && amount < 0) cells.fail('amount', 'of a payment must not be negative');
  return type;
}

function orderIdOf(cells: Cells<Column>): string {
  const [ref1, ref2] = [cells.id('ref1'), cells.id('ref2')];
  if (ref1.length !== REF1_LENGTH) return ref1 + ref2;
  // A biller without ref2 has it at the end of ref3.
  const end = ref2 || cells.id('ref3').slice(-REF2_LENGTH);
  // A spreadsheet drops the zeros that lead a number, and may group its digits.
  const digits = /^\d+([,.\s']\d{3})?$/.test(end) && end.replace(/\D/, '');
  return (ref1 + (digits ? digits.padStart(REF2_LENGTH, '0') : end)).toUpperCase();
}

export const PROMPTPAY_BILL: BillLayout<Column> = {
  name: 'a PromptPay bill',
  legacyEncoding: 'windows-874',
  columns: COLUMNS,
  required: ['time', 'ref1', 'ref2', 'amount'],
  lookalikes: [
    {
      headings: [
        ['deposit', 'deposits', 'credit', 'withdrawal/deposit', 'debit/credit', 'ฝากเงิน', 'ฝาก'],
        ['balance', 'outstanding balance', 'ยอดคงเหลือ', 'ยอดเงินคงเหลือ'],
      ],
      what: 'a personal statement or another statement of a bank account, which names no orders',
    },
  ],
  whereToGet:
    "Get the day's bill payment report for your biller id from the bank, and head its columns time, ref1, ref2 and amount",
  accountOf: (credentials) => credentials.biller_id,
  begin: () => new PromptPayParser(),
};
