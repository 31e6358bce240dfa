import { stringify } from 'csv-stringify/sync';
import { DateTime } from 'luxon';
import { channelIdOf } from '#libs/channels';
import { existing } from '#libs/kernel';
import { dateIn } from '../calendar.js';
import { type LedgerRow, priceCurrencyOf, quantityOf } from '../ledger/rows.js';
import type { Columns } from './report-query.dto.js';
import { asLiteral, inMajorUnits } from './spreadsheet-cells.js';

type Cell = (row: LedgerRow, zone: string) => string | number | undefined;

const FORMULA_START = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;

const STANDARD: Record<string, Cell> = {
  date: (row, zone) => dateIn(zone, row.settledAt),
  payment_intent_id: (row) => row.paymentIntentId,
  channel: (row) => row.channel,
  payer_amount: (row) => row.amount,
  payer_currency: (row) => row.currency,
  settlement_amount: (row) => row.settlement,
  settlement_currency: (row) => row.settlementCurrency,
  fx_rate: (row) => row.rate,
  fee: (row) => row.fee,
  payout: (row) => row.payout,
};

const EXTENDED: Record<string, Cell> = {
  ...STANDARD,
  type: (row) => (row.refundId === undefined ? 'payment' : 'refund'),
  refund_id: (row) => row.refundId,
  settled_at: (row) => row.settledAt,
  service_id: (row) => row.serviceId,
  description: (row) => asText(row.description),
  payer_agent_id: (row) => asText(row.payer?.agentId),
  payer_human_id: (row) => asText(row.payer?.humanId),
  refund_reason: (row) => asText(row.reason),
  amount: (row) => row.askedAmount ?? row.amount,
  currency: priceCurrencyOf,
  funds_held_by: (row) => row.fundsHeldBy,
  owed_to_merchant: (row) => row.owedToMerchant,
  owed_to_operator: (row) => row.owedToOperator,
  order_id: (row) => channelIdOf(row.paymentIntentId),
  channel_transaction_id: (row) => asText(row.transactionId),
  quantity: quantityOf,
  discount: (row) => row.discount?.amount ?? 0,
  coupon: (row) => asText(row.discount?.code),
};

const SPREADSHEET: Record<string, Cell> = {
  ...EXTENDED,
  ...amountsIn('payer_currency', ['payer_amount']),
  ...amountsIn('currency', ['amount', 'discount']),
  ...amountsIn('settlement_currency', [
    'settlement_amount',
    'fee',
    'payout',
    'owed_to_merchant',
    'owed_to_operator',
  ]),
  ...literals([
    'service_id',
    'description',
    'payer_agent_id',
    'payer_human_id',
    'refund_reason',
    'order_id',
    'channel_transaction_id',
    'coupon',
  ]),
  // Spreadsheets read no offset, so the time is that of the report's zone.
  settled_at: (row, zone) =>
    DateTime.fromISO(row.settledAt, { zone }).toFormat('yyyy-MM-dd HH:mm:ss'),
};

const LAYOUTS = { standard: STANDARD, extended: EXTENDED, spreadsheet: SPREADSHEET };

function amountsIn(currencyColumn: string, names: string[]): Record<string, Cell> {
  const currencyOf = existing(EXTENDED[currencyColumn]);
  return rewritten(names, (value, ...at) => inMajorUnits(value, String(currencyOf(...at))));
}

function literals(names: string[]): Record<string, Cell> {
  return rewritten(names, asLiteral);
}

/** Those extended columns, each with its value changed. */
function rewritten(
  names: string[],
  change: (value: string, ...at: Parameters<Cell>) => string,
): Record<string, Cell> {
  return Object.fromEntries(
    names.map((name): [string, Cell] => {
      const cell = existing(EXTENDED[name]);
      return [name, (...at) => change(String(cell(...at) ?? ''), ...at)];
    }),
  );
}

export async function* csvReport(
  columns: Columns,
  zone: string,
  pages: AsyncIterable<LedgerRow[]>,
): AsyncGenerator<string> {
  const cells = LAYOUTS[columns];
  // Without the byte-order mark, Excel reads UTF-8 in the computer's own code page.
  yield stringify([Object.keys(cells)], { bom: columns !== 'standard' });
  for await (const rows of pages) {
    const records = rows.map((row) => Object.values(cells).map((cell) => cell(row, zone)));
    yield csvLines(records);
  }
}

export function csvLines(records: unknown[][]): string {
  // Some locales' spreadsheets split cells at a semicolon or a tab.
  return stringify(records, { quoted_match: /[\r\t;]/ });
}

/** Only for free text. The library's `escape_formulas` would make text of negative amounts too. */
export function asText(text = ''): string {
  return FORMULA_START.test(text) ? `'${text}` : text;
}
