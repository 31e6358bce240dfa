import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { useParam } from '../../ui/address.js';
import { inWords, useFilter } from '../../ui/fields.js';
import { Card, Page } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { Badge, Time } from '../../ui/values.js';
import { MENU } from '../shell/wording.js';
import { MerchantLink } from './merchant-link.js';
import { NewMerchant } from './new-merchant.js';
import { SearchForm } from './search-form.js';
import { Volume } from './volume.js';
import { WORDS } from './wording.js';

const STATUSES = inWords(['active', 'suspended', 'closed']);

export function Merchants(): ReactNode {
  const [q] = useParam('q');
  const [status, statuses] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page title={MENU.merchants} actions={<NewMerchant />}>
      <SearchForm>{statuses}</SearchForm>
      <Card>
        <PagedTable<Schemas['MerchantView']>
          path="/admin/merchants"
          query={{ q, status }}
          empty={
            q || status ? (
              <Empty
                title={WORDS.noMatch}
                action={<Link href="/merchants">{WORDS.showAll}</Link>}
              />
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
            [WORDS.volume]: ({ id }, shown) => (
              <Volume of={id} among={shown.map((one) => one.id)} />
            ),
            [TERMS.created]: ({ created }) => <Time at={created} />,
          }}
        />
      </Card>
    </Page>
  );
}
