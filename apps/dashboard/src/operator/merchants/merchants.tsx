import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../../api/client.js';
import { useCan } from '../../api/hooks.js';
import { useParam } from '../../ui/address.js';
import { inWords, Segments, useFilter } from '../../ui/fields.js';
import { Card, Page } from '../../ui/page.js';
import { Empty, Loaded, Notice } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { Badge } from '../../ui/values.js';
import { Gaps } from '../problems/gaps.js';
import { Health } from '../problems/health.js';
import { useSummary } from '../problems/summary.js';
import { MENU } from '../shell/wording.js';
import { MerchantLink } from './merchant-link.js';
import { NewMerchant } from './new-merchant.js';
import { SearchForm } from './search-form.js';
import { Volume } from './volume.js';
import { WORDS } from './wording.js';

const STATUSES = inWords(['active', 'suspended', 'closed']);
/** The most ids that the list takes. */
const MAX_STUCK = 100;

export function Merchants(): ReactNode {
  const [q] = useParam('q');
  const [status, statuses] = useFilter('status', TERMS.anyStatus, STATUSES);
  const [health, setHealth] = useParam('health');
  const seesHealth = useCan('repairs:read');
  const view = seesHealth && health === 'stuck' ? 'stuck' : 'all';
  return (
    <Page title={MENU.merchants} actions={<NewMerchant />}>
      <SearchForm>
        {statuses}
        {seesHealth && (
          <Segments<'all' | 'stuck'>
            label={WORDS.shown}
            value={view}
            options={WORDS.views}
            onChange={setHealth}
          />
        )}
      </SearchForm>
      {view === 'stuck' ? <Stuck query={{ q, status }} /> : <List query={{ q, status }} />}
    </Page>
  );
}

function Stuck({ query }: { query: Query }): ReactNode {
  return (
    <Loaded query={useSummary()}>
      {(summary) => {
        const ids = summary.merchants.flatMap(({ merchant_id }) => merchant_id ?? []);
        return (
          <>
            <Gaps summary={summary} />
            {ids.length > MAX_STUCK && <Notice>{WORDS.onlyWorst(MAX_STUCK)}</Notice>}
            {ids.length > 0 ? (
              <List query={{ ...query, ids: ids.slice(0, MAX_STUCK).sort().join() }} />
            ) : (
              <Card>
                <Empty title={WORDS.noneStuck} />
              </Card>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function HealthOf({ id }: { id: string }): ReactNode {
  const { data, error } = useSummary();
  // An old summary must not call anyone healthy.
  return <Health summary={error ? undefined : data} merchantId={id} />;
}

function List({ query }: { query: Query }): ReactNode {
  const seesHealth = useCan('repairs:read');
  return (
    <Card>
      <PagedTable<Schemas['MerchantView']>
        path="/admin/merchants"
        query={query}
        empty={
          Object.values(query).some(Boolean) ? (
            <Empty title={WORDS.noMatch} action={<Link href="/merchants">{WORDS.showAll}</Link>} />
          ) : (
            <Empty title={WORDS.none}>{WORDS.noneText}</Empty>
          )
        }
        columns={{
          [TERMS.name]: ({ id, name, email }) => (
            <span>
              <MerchantLink id={id} name={name} />
              <small className="line">{email ?? id}</small>
            </span>
          ),
          [TERMS.status]: (merchant) => <Badge status={merchant.status} />,
          [WORDS.volume]: ({ id }, shown) => <Volume of={id} among={shown.map((one) => one.id)} />,
          ...(seesHealth && { [WORDS.health]: ({ id }) => <HealthOf id={id} /> }),
        }}
      />
    </Card>
  );
}
