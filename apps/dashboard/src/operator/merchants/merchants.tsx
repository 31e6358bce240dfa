import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Card, Page } from '../../ui/page.js';
import { Empty } from '../../ui/states.js';
import { PagedTable } from '../../ui/table.js';
import { TERMS } from '../../ui/terms.js';
import { Time } from '../../ui/values.js';
import { MENU } from '../shell/wording.js';
import { MerchantLink } from './merchant-link.js';
import { WORDS } from './wording.js';

export function Merchants(): ReactNode {
  return (
    <Page title={MENU.merchants}>
      <Card>
        <PagedTable<Schemas['MerchantView']>
          path="/admin/merchants"
          empty={<Empty title={WORDS.none} />}
          columns={{
            [TERMS.name]: ({ id, name }) => <MerchantLink id={id} name={name} />,
            [TERMS.created]: ({ created }) => <Time at={created} />,
          }}
        />
      </Card>
    </Page>
  );
}
