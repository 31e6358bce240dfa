import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, useRead } from '../api/hooks.js';
import { ApiText } from '../ui/api-text.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { type Columns, PagedTable, Table } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Money, Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type BalanceView = Schemas['BalanceView'];
type Row = Schemas['CurrencyBalanceView'];

export function Balance(): ReactNode {
  const query = useRead<BalanceView>('/reconciliation/balance');
  return (
    <Card title={WORDS.balance}>
      <Loaded query={query}>
        {(balance) => (
          <>
            <p>{WORDS.holders[balance.livemode ? balance.funds_held_by : 'sandbox']}</p>
            {balance.balances.length === 0 ? (
              <Empty title={WORDS.nothingBooked} />
            ) : (
              <Table rows={balance.balances} columns={balanceColumns(balance)} />
            )}
            {balance.balances.some(({ available }) => available < 0) && (
              <Notice>{WORDS.overdrawn}</Notice>
            )}
            {balance.corrected_at && (
              <p className="soft">{WORDS.corrected(<Time at={balance.corrected_at} />)}</p>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}

/** What belongs to the other term shows only while something is left of it. */
export function balanceColumns({ funds_held_by: holder, balances }: BalanceView): Columns<Row> {
  const money =
    (part: Exclude<keyof Row, 'currency'>) =>
    (row: Row): ReactNode => <Money of={{ value: row[part] ?? 0, currency: row.currency }} />;
  const isHeld = balances.some((row) => row.pending || row.available || row.withdrawn);
  const owesFees = balances.some((row) => row.fees_owed);
  return {
    [WORDS.currency]: ({ currency }) => currency,
    ...((holder === 'operator' || isHeld) && {
      [WORDS.inOpenDays]: money('pending'),
      [WORDS.available]: money('available'),
      [WORDS.withdrawn]: money('withdrawn'),
    }),
    ...((holder === 'merchant' || owesFees) && { [WORDS.feesOwed]: money('fees_owed') }),
  };
}

export function Withdrawals(): ReactNode {
  const { data } = useRead<List<unknown>>('/withdrawals', { limit: 1 });
  if (!data?.pagination.total) return null;
  return (
    <Card title={WORDS.withdrawals}>
      <PagedTable<Schemas['WithdrawalView']>
        path="/withdrawals"
        limit={5}
        empty={null}
        columns={{
          [WORDS.requested]: ({ created_at }) => <Time at={created_at} />,
          [TERMS.amount]: ({ amount }) => <Money of={amount} />,
          [TERMS.status]: ({ status }) => <Badge status={status} />,
          [TERMS.note]: (withdrawal) => <WithdrawalNote of={withdrawal} />,
        }}
      />
    </Card>
  );
}

export function WithdrawalNote({
  of: { reference, warning },
}: {
  of: Schemas['WithdrawalView'];
}): ReactNode {
  return (
    <>
      {reference}
      {reference && warning && '. '}
      {warning && <ApiText text={warning} summary={WORDS.withdrawalWarning} />}
    </>
  );
}
