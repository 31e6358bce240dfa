import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Badge, channelName } from '../ui/values.js';
import { withLabels } from '../channels/credential-words.js';
import { BillTotals } from './bill-totals.js';
import { Discrepancies } from './discrepancies.js';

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
            { columns: 'spreadsheet' },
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
            {bill.fetch?.message && <Notice>{withLabels(bill.fetch.message)}</Notice>}
            {bill.source === 'fetch' && bill.fetch?.over_http && (
              <Notice>
                This bill came over an unencrypted connection, because the channel did not serve it
                securely. If it looks wrong, download it from the channel's own site and upload it.
              </Notice>
            )}
            <Card title="Totals">
              <BillTotals bill={bill} />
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
