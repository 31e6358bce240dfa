import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useFilter } from '../ui/fields.js';
import { moneyText, numberText } from '../ui/formats.js';
import { Card } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { type Status, statusText } from '../ui/statuses.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Id, IdLink } from '../ui/values.js';
import { explain } from './explanations.js';
import { WORDS } from './wording.js';
import './discrepancies.css';

type Discrepancy = Schemas['DiscrepancyView'];

function amountIn(side: { amount: number; currency: string } | undefined): string {
  return side ? moneyText({ value: side.amount, currency: side.currency }) : WORDS.nothing;
}

export function Discrepancies({
  path,
  counts,
}: {
  path: string;
  counts: Partial<Record<Discrepancy['kind'], number>>;
}): ReactNode {
  const kinds = Object.fromEntries(
    (Object.entries(counts) as [Discrepancy['kind'], number][]).map(([name, count]) => [
      name,
      WORDS.withNote(WORDS.kinds[name], numberText(count)),
    ]),
  );
  const [kind, filter] = useFilter('kind', WORDS.anyKind, kinds);
  return (
    <Card title={WORDS.discrepancies} actions={filter}>
      <div className="discrepancies">
        <PagedTable<Discrepancy>
          path={`${path}/discrepancies`}
          query={{ kind }}
          empty={
            kind ? (
              <Empty title={WORDS.noneOfKind} />
            ) : (
              <Empty title={WORDS.noDiscrepancies}>{WORDS.agree}</Empty>
            )
          }
          columns={{
            [WORDS.finding]: (found) => <Finding of={found} />,
            [TERMS.payment]: ({ payment_intent_id: id, order_id }) =>
              id ? (
                <IdLink section="payments" id={id} />
              ) : (
                <span>
                  <Id id={order_id} />
                  <small className="line">{WORDS.orderId}</small>
                </span>
              ),
            [WORDS.inBill]: ({ bill }) => (
              <span>
                {amountIn(bill)}
                {bill && <small className="line">{WORDS.line(bill.line)}</small>}
                {bill?.transaction_id && (
                  <small className="line">{WORDS.transaction(bill.transaction_id)}</small>
                )}
              </span>
            ),
            [WORDS.inGateway]: ({ gateway, type }) => (
              <span>
                {amountIn(gateway)}
                {gateway && (
                  <small className="line">{statusText(gateway.status as Status, type)}</small>
                )}
              </span>
            ),
          }}
        />
      </div>
    </Card>
  );
}

function Finding({ of }: { of: Discrepancy }): ReactNode {
  const [meaning, advice] = explain(of);
  return (
    <div className="finding">
      <strong>{WORDS.withNote(WORDS.kinds[of.kind], WORDS.types[of.type])}</strong>
      <p>{meaning}</p>
      <p>
        <b>{WORDS.whatToDo}</b> {advice}
      </p>
    </div>
  );
}
