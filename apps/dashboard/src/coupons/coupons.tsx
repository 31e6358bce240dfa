import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { LIVE_MS } from '../api/hooks.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Time } from '../ui/values.js';
import { CreateCoupon } from './coupon-forms.js';
import { costText, discountText, usedText, type View } from './values.js';
import { WORDS } from './wording.js';

export function Coupons(): ReactNode {
  return (
    <Page title={WORDS.title} actions={<CreateCoupon />}>
      <Card>
        <PagedTable<View>
          path="/coupons"
          everyMs={LIVE_MS}
          empty={<Empty title={WORDS.none}>{WORDS.intro}</Empty>}
          columns={{
            [WORDS.code]: ({ id, code }) => (
              <Link href={`/coupons/${id}`}>
                <bdi>{code}</bdi>
              </Link>
            ),
            [WORDS.discount]: discountText,
            [TERMS.status]: ({ status }) => <Badge status={status} />,
            [WORDS.used]: usedText,
            [WORDS.cost]: costText,
            [WORDS.expires]: ({ expires_at }) => expires_at && <Time at={expires_at} />,
          }}
        />
      </Card>
    </Page>
  );
}
