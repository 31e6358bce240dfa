import { stringify } from 'csv-stringify/sync';
import { dateIn } from '../calendar.js';
import type { LedgerRow } from '../ledger/rows.js';
import type { Columns } from './report-query.dto.js';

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
  currency: (row) => row.askedCurrency ?? row.currency,
  funds_held_by: (row) => row.fundsHeldBy,
  owed_to_merchant: (row) => row.owedToMerchant,
  owed_to_operator: (row) => row.owedToOperator,
};

export async function* csvReport(
  columns: Columns,
  zone: string,
  pages: AsyncIterable<LedgerRow[]>,
): AsyncGenerator<string> {
  const isExtended = columns === 'extended';
  const cells = isExtended ? EXTENDED : STANDARD;
  // Without the byte-order mark, Excel reads UTF-8 in the computer's own code page.
  yield stringify([Object.keys(cells)], { bom: isExtended });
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
