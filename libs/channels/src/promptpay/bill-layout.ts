import type { Cells } from '../bills/cells.js';
import { type BillLayout, type BillParser, type BillRow, UnreadableBill } from '../bills/layout.js';
import { REF1_LENGTH } from './references.js';

/** PromptPay has no bill of its own, so this is the gateway's, to be made from a bank's statement. */
const COLUMNS = {
  time: ['time', 'date', 'date_time', 'paid_at'],
  ref1: ['ref1', 'reference1'],
  ref2: ['ref2', 'reference2'],
  ref3: ['ref3', 'reference3'],
  amount: ['amount'],
  type: ['type'],
  refundId: ['refund_id'],
  transactionId: ['transaction_id'],
  fee: ['fee'],
  currency: ['currency'],
  account: ['biller_id'],
};
type Column = keyof typeof COLUMNS;

const REF2_LENGTH = 6;

class PromptPayParser implements BillParser<Column> {
  private net = 0;
  private isTotalled = false;

  row(cells: Cells<Column>): BillRow | undefined {
    if (this.isTotalled) throw new UnreadableBill('a row comes after the total; send one bill');
    cells.checkWidth();
    if (/^totals?:?$/i.test(cells.first() ?? '')) {
      cells.checkSum('the total', cells.text('amount'), this.net);
      this.isTotalled = true;
      return undefined;
    }
    const at = cells.time('time');
    const signed = cells.amount('amount');
    const type = typeOf(cells, signed);
    const amount = Math.abs(signed);
    cells.checkCurrency('currency');
    cells.noteAccount('account');
    this.net += type === 'payment' ? amount : -amount;
    return {
      line: cells.line,
      type,
      orderId: orderIdOf(cells),
      refundId: (type === 'refund' && cells.id('refundId').replace(/^re_/, '')) || undefined,
      transactionId: cells.spareId('transactionId'),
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
  // A spreadsheet drops the zeros that lead a number.
  return (ref1 + (/^\d+$/.test(end) ? end.padStart(REF2_LENGTH, '0') : end)).toUpperCase();
}

export const PROMPTPAY_BILL: BillLayout<Column> = {
  name: 'a PromptPay bill',
  legacyEncoding: 'windows-874',
  columns: COLUMNS,
  required: ['time', 'ref1', 'ref2', 'amount'],
  accountOf: (credentials) => credentials.biller_id,
  begin: () => new PromptPayParser(),
};
