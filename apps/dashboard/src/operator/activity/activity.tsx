import type { ReactNode } from 'react';
import { ActivityList } from '../../activity/activity-list.js';
import { WORDS } from '../../activity/wording.js';
import { Card, Page } from '../../ui/page.js';
import { MerchantLink } from '../merchants/merchant-link.js';
import type { PanelProps } from '../merchants/panel.js';

const LIST = { path: '/admin/activity', marksTestMode: true };

export function Activity(): ReactNode {
  return (
    <Page title={WORDS.title}>
      <Card>
        <ActivityList
          {...LIST}
          columns={{
            [WORDS.merchant]: ({ merchant_id }) =>
              merchant_id && (
                <span className="line">
                  <MerchantLink id={merchant_id} />
                </span>
              ),
          }}
        />
      </Card>
    </Page>
  );
}

export function MerchantActivity({ merchant }: PanelProps): ReactNode {
  return (
    <Card title={WORDS.title}>
      <ActivityList {...LIST} query={{ merchant_id: merchant.id }} />
    </Card>
  );
}
