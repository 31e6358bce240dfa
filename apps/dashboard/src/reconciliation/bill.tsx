import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { formatMoney } from '#libs/web';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { useFilter } from '../ui/fields.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, channelName, IdLink, Time, words } from '../ui/values.js';

type View = Schemas['BillView'];

export function Bill({ id }: { id: string }): ReactNode {
  const { api } = useAccount();
  const path = `/reconciliation/bills/${id}`;
  const query = useRead<View>(path, undefined, LIVE_MS);
  const { data } = query;
  const actions = data?.discrepancies && (
    <>
      <ActionButton run={() => api.send('POST', `${path}/match`)}>Match again</ActionButton>
      <ActionButton
        run={() =>
          api.download(
            `${path}/discrepancies/export`,
            {},
            `discrepancies-${data.channel}-${data.date}.csv`,
          )
        }
      >
        Download CSV
      </ActionButton>
    </>
  );
  return (
    <Page
      title={data ? `${channelName(data.channel)}, ${data.date}` : 'Bill'}
      badge={data && <Badge status={data.status} />}
      back={['/reconciliation', 'Reconciliation']}
      actions={actions}
    >
      <Loaded query={query}>
        {(bill) => (
          <>
            {bill.fetch?.message && <Notice>{bill.fetch.message}</Notice>}
            {bill.source === 'fetch' && bill.fetch?.over_http && (
              <Notice>
                This bill came over an unencrypted connection, because the channel did not serve it
                securely. If it looks wrong, download it from the channel's own site and upload it.
              </Notice>
            )}
            <Card title="Totals">
              <Totals bill={bill} />
            </Card>
            {bill.discrepancies && (
              <Discrepancies
                key={bill.matched_at}
                path={path}
                counts={bill.discrepancies.by_kind}
              />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Totals({
  bill: { totals, matched, currency, timezone, imported_at, source, fetch },
}: {
  bill: View;
}): ReactNode {
  const sum = (total?: Schemas['BillTotalView']): string | undefined =>
    total &&
    `${total.count.toLocaleString()}, for ${formatMoney({ value: total.amount, currency })}`;
  return (
    <Facts
      of={{
        Payments: sum(totals?.payments),
        'Of those, matched': sum(matched?.payments),
        Refunds: sum(totals?.refunds),
        "Channel's fees": totals && formatMoney({ value: totals.fees, currency }),
        'Day in': timezone,
        [source === 'fetch' ? 'Fetched' : 'Uploaded']: imported_at && <Time at={imported_at} />,
        'Next try': fetch?.next_attempt_at && <Time at={fetch.next_attempt_at} />,
      }}
    />
  );
}

function Discrepancies({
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
  const side = (of?: { amount: number; currency: string }): string =>
    of ? formatMoney({ value: of.amount, currency: of.currency }) : '–';
  return (
    <Card title="Discrepancies" actions={filter}>
      <PagedTable<Schemas['DiscrepancyView']>
        path={`${path}/discrepancies`}
        query={{ kind }}
        empty={<Empty title="No discrepancies">The bill and the gateway agree.</Empty>}
        columns={{
          Order: ({ payment_intent_id: id, order_id, gateway }) =>
            id && gateway ? <IdLink section="payments" id={id} /> : order_id,
          Finding: (finding) => `${words(finding.kind)} (${finding.type})`,
          'In the bill': ({ bill }) => (
            <span>
              {side(bill)}
              {bill && <small className="line">Line {bill.line}</small>}
            </span>
          ),
          'In the gateway': ({ gateway }) => (
            <span>
              {side(gateway)}
              <small className="line">{gateway?.status}</small>
            </span>
          ),
        }}
      />
    </Card>
  );
}
