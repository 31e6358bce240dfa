import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { formatMoney } from '#libs/web';
import { useFilter } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Id, IdLink } from '../ui/values.js';
import { words } from '../ui/words.js';
import './discrepancies.css';

type Discrepancy = Schemas['DiscrepancyView'];

function amountIn(side: { amount: number; currency: string } | undefined): string {
  return side ? formatMoney({ value: side.amount, currency: side.currency }) : 'Nothing';
}

export function Discrepancies({
  path,
  counts,
}: {
  path: string;
  counts: Record<string, number>;
}): ReactNode {
  const kinds = Object.fromEntries(
    Object.entries(counts).map(([name, count]) => [name, `${words(name)} (${count})`]),
  );
  const [kind, filter] = useFilter('kind', 'Any kind', kinds);
  return (
    <Card title="Discrepancies" actions={filter}>
      <div className="discrepancies">
        <PagedTable<Discrepancy>
          path={`${path}/discrepancies`}
          query={{ kind }}
          empty={
            kind ? (
              <Empty title="None of this kind" />
            ) : (
              <Empty title="No discrepancies">The bill and the gateway agree.</Empty>
            )
          }
          columns={{
            Finding: (found) => <Finding of={found} />,
            Payment: ({ payment_intent_id: id, order_id }) =>
              id ? (
                <IdLink section="payments" id={id} />
              ) : (
                <span>
                  <Id id={order_id} />
                  <small className="line">The order's id at the channel</small>
                </span>
              ),
            'In the bill': ({ bill }) => (
              <span>
                {amountIn(bill)}
                {bill && <small className="line">Line {bill.line}</small>}
                {bill?.transaction_id && (
                  <small className="line">Transaction {bill.transaction_id}</small>
                )}
              </span>
            ),
            'In the gateway': ({ gateway }) => (
              <span>
                {amountIn(gateway)}
                {gateway && <small className="line">{words(gateway.status)}</small>}
              </span>
            ),
          }}
        />
      </div>
    </Card>
  );
}

function Finding({ of: { kind, type, meaning, advice } }: { of: Discrepancy }): ReactNode {
  return (
    <div className="finding">
      <strong>
        {words(kind)} ({type})
      </strong>
      <p>{meaning}</p>
      <p>
        <b>What to do:</b> {advice}
      </p>
    </div>
  );
}
