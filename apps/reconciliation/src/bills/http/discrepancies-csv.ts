import { asText, csvLines } from '../../reports/csv-report.js';
import { inMajorUnits } from '../../reports/spreadsheet-cells.js';
import type { DiscrepancyExportQuery } from './bill-requests.dto.js';
import type { DiscrepancyView } from './discrepancy.dto.js';

/** What a spreadsheet would round to 15 digits, strip of zeros, or take for an exponent. */
const MANGLED_AS_NUMBER = /^(\d{12,}|0\d+|\d+E\d+)$/i;

type Cells = Record<string, (found: DiscrepancyView) => string | number | undefined>;

const STANDARD: Cells = {
  kind: ({ kind }) => kind,
  type: ({ type }) => type,
  order_id: (found) => asId(found.order_id),
  payment_intent_id: (found) => found.payment_intent_id,
  refund_id: (found) => found.refund_id,
  bill_line: ({ bill }) => bill?.line,
  bill_refund_id: ({ bill }) => asId(bill?.refund_id),
  bill_transaction_id: ({ bill }) => asId(bill?.transaction_id),
  bill_amount: ({ bill }) => bill?.amount,
  bill_currency: ({ bill }) => bill?.currency,
  bill_fee: ({ bill }) => bill?.fee,
  bill_time: ({ bill }) => bill?.time,
  gateway_status: ({ gateway }) => gateway?.status,
  gateway_transaction_id: ({ gateway }) => asId(gateway?.transaction_id),
  gateway_amount: ({ gateway }) => gateway?.amount,
  gateway_currency: ({ gateway }) => gateway?.currency,
  gateway_time: ({ gateway }) => gateway?.time,
};

const SPREADSHEET: Cells = {
  ...STANDARD,
  bill_amount: ({ bill }) => bill && inMajorUnits(bill.amount, bill.currency),
  bill_fee: ({ bill }) => bill && inMajorUnits(bill.fee, bill.currency),
  gateway_amount: ({ gateway }) => gateway && inMajorUnits(gateway.amount, gateway.currency),
  meaning: ({ meaning }) => meaning,
  advice: ({ advice }) => advice,
};

export async function* discrepanciesCsv(
  columns: DiscrepancyExportQuery['columns'],
  pages: AsyncIterable<DiscrepancyView[]>,
): AsyncGenerator<string> {
  const layout = columns === 'spreadsheet' ? SPREADSHEET : STANDARD;
  const cells = Object.values(layout);
  // Without the byte-order mark, Excel reads UTF-8 in the computer's own code page.
  yield `\uFEFF${csvLines([Object.keys(layout)])}`;
  for await (const page of pages)
    yield csvLines(page.map((found) => cells.map((cell) => cell(found))));
}

function asId(id = ''): string {
  return MANGLED_AS_NUMBER.test(id) ? `'${id}` : asText(id);
}
