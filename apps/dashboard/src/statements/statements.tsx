import type { ReactNode } from 'react';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { type Columns, PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Money } from '../ui/values.js';
import { StatementButton } from './statement-button.js';
import { Due, type Figures, monthText, type Statement, StatusBadge } from './values.js';
import { WORDS } from './wording.js';

export function NetSales({ of: { sales, refunds, currency } }: { of: Figures }): ReactNode {
  return <Money of={{ value: sales + refunds, currency }} />;
}

function byCurrency(show: (figures: Figures) => ReactNode): (row: Statement) => ReactNode {
  return ({ currencies }) => (
    <span className="by-currency">
      {currencies.length === 0 && '–'}
      {currencies.map((figures) => (
        <span key={figures.currency}>{show(figures)}</span>
      ))}
    </span>
  );
}

export const STATEMENT_COLUMNS: Columns<Statement> = {
  [TERMS.status]: (statement) => <StatusBadge of={statement} />,
  [WORDS.netSales]: byCurrency((figures) => <NetSales of={figures} />),
  [WORDS.netFees]: byCurrency(({ net_fees: value, currency }) => (
    <Money of={{ value, currency }} />
  )),
  [WORDS.due]: byCurrency((figures) => <Due of={figures} />),
};

/** One merchant's, for either side. */
export function Statements({ path }: { path: string }): ReactNode {
  return (
    <Card title={WORDS.title}>
      <PagedTable<Statement>
        path={path}
        limit={6}
        keyOf={({ month }) => month}
        empty={<Empty title={WORDS.none}>{WORDS.noneText}</Empty>}
        columns={{
          [WORDS.month]: ({ month }) => monthText(month),
          ...STATEMENT_COLUMNS,
          Actions: (statement) => (
            <StatementButton of={statement} path={`${path}/${statement.month}`} />
          ),
        }}
      />
    </Card>
  );
}
