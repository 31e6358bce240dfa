import { asText, csvLines } from '../reports/csv-report.js';
import { asLiteral, inMajorUnits } from '../reports/spreadsheet-cells.js';
import type { CurrencyStatementView, StatementView } from './statement.dto.js';

type Row = StatementView & CurrencyStatementView;
type Cell = (row: Row) => string | number;

function amount(of: (row: Row) => number): Cell {
  return (row) => inMajorUnits(of(row), row.currency);
}

const COLUMNS: Record<string, Cell> = {
  start: (row) => row.start,
  end: (row) => row.end,
  status: (row) => row.status,
  mode: (row) => (row.livemode ? 'live' : 'test'),
  merchant_id: (row) => row.merchant_id,
  merchant_name: (row) => asLiteral(asText(row.merchant_name)),
  currency: (row) => row.currency,
  payment_count: (row) => row.payment_count,
  refund_count: (row) => row.refund_count,
  late_count: (row) => row.late_count,
  sales: amount((row) => row.sales),
  refunds: amount((row) => row.refunds),
  fees: amount((row) => row.fees),
  fees_refunded: amount((row) => row.fees_refunded),
  net_fees: amount((row) => row.net_fees),
  fees_owed_opening: amount((row) => row.fees_owed.opening),
  fees_owed_fees: amount((row) => row.fees_owed.fees),
  fees_owed_fees_refunded: amount((row) => row.fees_owed.fees_refunded),
  fees_owed_remittances: amount((row) => row.fees_owed.remittances),
  fees_owed_closing: amount((row) => row.fees_owed.closing),
  balance_opening: amount((row) => row.balance.opening),
  balance_payments: amount((row) => row.balance.payments),
  balance_refunds: amount((row) => row.balance.refunds),
  balance_remittances: amount((row) => row.balance.remittances),
  balance_withdrawals: amount((row) => row.balance.withdrawals),
  balance_closing: amount((row) => row.balance.closing),
  net_owed_by: (row) => row.net.owed_by,
  net_value: amount((row) => row.net.value),
};

/** A row for each merchant and currency. The byte-order mark makes Excel read it as UTF-8. */
export function statementsCsv(statements: StatementView[]): string {
  const rows = statements.flatMap((statement) =>
    statement.currencies.map((figures) =>
      Object.values(COLUMNS).map((cell) => cell(Object.assign({}, statement, figures))),
    ),
  );
  return `\uFEFF${csvLines([Object.keys(COLUMNS), ...rows])}`;
}
