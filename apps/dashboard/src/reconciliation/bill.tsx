import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { ActionButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { Card, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Badge, channelName } from '../ui/values.js';
import { withLabels } from '../channels/credential-wording.js';
import { BillTotals } from './bill-totals.js';
import { Discrepancies } from './discrepancies.js';
import { WORDS } from './wording.js';

type View = Schemas['BillView'];

export function Bill({ id }: { id: string }): ReactNode {
  const { api } = useAccount();
  const path = `/reconciliation/bills/${id}`;
  const query = useRead<View>(path, undefined, LIVE_MS);
  const { data } = query;
  const actions = data?.discrepancies && (
    <>
      <ActionButton run={() => api.send('POST', `${path}/match`)}>{WORDS.matchAgain}</ActionButton>
      <ActionButton
        whileSuspended
        run={() =>
          api.download(
            `${path}/discrepancies/export`,
            { columns: 'spreadsheet' },
            `discrepancies-${data.channel}-${data.date}.csv`,
          )
        }
      >
        {WORDS.downloadCsv}
      </ActionButton>
    </>
  );
  return (
    <Page
      title={data ? WORDS.billTitle(channelName(data.channel), data.date) : WORDS.bill}
      badge={data && <Badge status={data.status} />}
      back={['/reconciliation', WORDS.title]}
      actions={actions}
    >
      <Loaded query={query}>
        {(bill) => (
          <>
            {bill.fetch?.message && (
              <Notice>
                <ApiText
                  text={withLabels(bill.fetch.message)}
                  summary={bill.fetch.status === 'not_yet' ? WORDS.notYet : WORDS.notFetched}
                />
              </Notice>
            )}
            {bill.source === 'fetch' && bill.fetch?.over_http && <Notice>{WORDS.overHttp}</Notice>}
            <Card title={WORDS.totals}>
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
