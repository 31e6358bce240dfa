import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, useRead } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { type Columns, PagedTable, Table } from '../ui/table.js';
import { Badge, Money, Time } from '../ui/values.js';

type BalanceView = Schemas['BalanceView'];
type Row = Schemas['CurrencyBalanceView'];

const TERMS = {
  merchant:
    'Payments land in your own channel accounts, so there is nothing to withdraw. You owe the operator the fee on each.',
  operator: 'The operator holds your payments, and pays them out to you less the fee.',
  sandbox: 'Test payments are booked as if the operator held them.',
};

export function Balance(): ReactNode {
  const query = useRead<BalanceView>('/reconciliation/balance');
  return (
    <Card title="Balance">
      <Loaded query={query}>
        {(balance) => (
          <>
            <p>{TERMS[balance.livemode ? balance.funds_held_by : 'sandbox']}</p>
            {balance.balances.length === 0 ? (
              <Empty title="Nothing is booked yet" />
            ) : (
              <Table rows={balance.balances} columns={columnsOf(balance)} />
            )}
            {balance.balances.some(({ available }) => available < 0) && (
              <Notice>
                Withdrawals and refunds exceed what the operator held for you. Once the withdrawals
                are paid, you owe the operator what is below zero.
              </Notice>
            )}
            {balance.corrected_at && (
              <p className="soft">
                Corrected on <Time at={balance.corrected_at} />: earlier payments were shown as
                available, although they had landed in your own accounts.
              </p>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

/** What belongs to the other term shows only while something is left of it. */
function columnsOf({ funds_held_by: holder, balances }: BalanceView): Columns<Row> {
  const money =
    (part: Exclude<keyof Row, 'currency'>) =>
    (row: Row): ReactNode => <Money of={{ value: row[part] ?? 0, currency: row.currency }} />;
  const isHeld = balances.some((row) => row.pending || row.available || row.withdrawn);
  const owesFees = balances.some((row) => row.fees_owed);
  return {
    Currency: ({ currency }) => currency,
    ...((holder === 'operator' || isHeld) && {
      'In open days': money('pending'),
      Available: money('available'),
      Withdrawn: money('withdrawn'),
    }),
    ...((holder === 'merchant' || owesFees) && { 'Fees you owe': money('fees_owed') }),
  };
}

export function Withdrawals(): ReactNode {
  const { data } = useRead<List<unknown>>('/withdrawals', { limit: 1 });
  if (!data?.pagination.total) return null;
  return (
    <Card title="Withdrawals">
      <PagedTable<Schemas['WithdrawalView']>
        path="/withdrawals"
        limit={5}
        empty={null}
        columns={{
          Requested: ({ created_at }) => <Time at={created_at} />,
          Amount: ({ amount }) => <Money of={amount} />,
          Status: ({ status }) => <Badge status={status} />,
          Note: ({ reference, warning }) => [reference, warning].filter(Boolean).join('. '),
        }}
      />
    </Card>
  );
}
