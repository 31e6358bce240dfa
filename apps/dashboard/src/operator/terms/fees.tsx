import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { useCaller, useRead } from '../../api/hooks.js';
import { StatementButton } from '../../statements/statement-button.js';
import { NetSales, STATEMENT_COLUMNS } from '../../statements/statements.js';
import { monthText, type Statement } from '../../statements/values.js';
import { WORDS as SHARED } from '../../statements/wording.js';
import { ActionButton } from '../../ui/actions.js';
import { useParam } from '../../ui/address.js';
import { numberText } from '../../ui/formats.js';
import { Card, Page } from '../../ui/page.js';
import { Empty, Notice } from '../../ui/states.js';
import { PagedTable, Table } from '../../ui/table.js';
import { Money } from '../../ui/values.js';
import { MerchantLink } from '../merchants/merchant-link.js';
import { MENU } from '../shell/wording.js';
import { WORDS } from './wording.js';

const MONTHS_OFFERED = 36;
/** The table's own first page, so that the totals cost no request of their own. */
const FIRST_PAGE = { limit: 20, offset: 0 };

/** Newest first, in UTC. */
function recentMonths(): string[] {
  const now = new Date();
  return Array.from({ length: MONTHS_OFFERED }, (_, back) =>
    new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - back)).toISOString().slice(0, 7),
  );
}

export function Fees(): ReactNode {
  const { api } = useCaller();
  const [given, choose] = useParam('month');
  const recent = recentMonths();
  const month = /^2\d{3}-(0[1-9]|1[0-2])$/.test(given) ? given : (recent[0] ?? '');
  const path = `/admin/statements/${month}`;
  const all = useRead<Schemas['AllStatementsView']>(path, FIRST_PAGE).data;
  const actions = (
    <>
      <select
        aria-label={SHARED.month}
        value={month}
        onChange={({ target }) => choose(target.value)}
      >
        {[...new Set([...recent, month])].map((one) => (
          <option key={one} value={one}>
            {monthText(one)}
          </option>
        ))}
      </select>
      <ActionButton
        isHidden={!all?.pagination.total}
        run={() => api.download(path, { format: 'csv' }, `statements_${month}.csv`)}
      >
        {SHARED.download}
      </ActionButton>
    </>
  );
  return (
    <Page title={MENU.fees} actions={actions}>
      {all && all.missing_merchant_ids.length > 0 && (
        <Notice>
          {WORDS.missing}
          {all.missing_merchant_ids.map((id) => (
            <span key={id} className="line">
              <MerchantLink id={id} />
            </span>
          ))}
        </Notice>
      )}
      {all && all.totals.length > 0 && <Totals rows={all.totals} />}
      <Card title={WORDS.byMerchant}>
        <PagedTable<Statement>
          path={path}
          limit={FIRST_PAGE.limit}
          keyOf={({ merchant_id }) => merchant_id}
          empty={<Empty title={WORDS.nothing} />}
          columns={{
            [WORDS.merchant]: ({ merchant_id, merchant_name }) => (
              <MerchantLink id={merchant_id} name={merchant_name} />
            ),
            ...STATEMENT_COLUMNS,
            Actions: (statement) => (
              <StatementButton
                of={statement}
                path={`/admin/merchants/${statement.merchant_id}/statements/${month}`}
              />
            ),
          }}
        />
      </Card>
    </Page>
  );
}

function Totals({ rows }: { rows: Schemas['CurrencyStatementView'][] }): ReactNode {
  return (
    <Card title={WORDS.totals}>
      <Table
        rows={rows}
        keyOf={({ currency }) => currency}
        columns={{
          [WORDS.currency]: ({ currency }) => currency,
          [WORDS.payments]: ({ payment_count }) => numberText(payment_count),
          [SHARED.netSales]: (figures) => <NetSales of={figures} />,
          [WORDS.earned]: ({ net_fees: value, currency }) => <Money of={{ value, currency }} />,
          [WORDS.owedToYou]: ({ fees_owed, currency }) => (
            <Money of={{ value: fees_owed.closing, currency }} />
          ),
          [WORDS.heldByYou]: ({ balance, currency }) => (
            <Money of={{ value: balance.closing, currency }} />
          ),
        }}
      />
      <p className="soft">{WORDS.atTheEnd}</p>
    </Card>
  );
}
