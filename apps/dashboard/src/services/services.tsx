import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { formatMoney } from '#libs/web';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Time } from '../ui/values.js';

type Service = Schemas['ServiceView'];

const STATUSES = inWords(['draft', 'active', 'paused', 'deprecated']);

export function pricesOf({ pricing }: Service): string {
  const money = ({ amount: value, currency }: { amount: number; currency: string }): string =>
    formatMoney({ value, currency });
  return [
    ...(pricing.one_time ?? []).map(money),
    ...(pricing.subscription ?? []).map(
      (plan) =>
        `${money(plan)} ${plan.interval}${plan.trial_days ? `, after a ${plan.trial_days}-day trial` : ''}`,
    ),
    ...(pricing.cumulative ?? []).map((price) => `${money(price)} per ${price.unit}`),
  ].join(' · ');
}

export function goodsOf({ fulfillment }: Service): string {
  if (!fulfillment?.goods) return 'Your server delivers';
  return (
    fulfillment.items?.map(({ name }) => name).join(', ') ??
    fulfillment.goods.filename ??
    fulfillment.goods.type
  );
}

export function Services(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page
      title="Services"
      actions={
        <>
          {filter}
          <Link className="button primary" href="/services/new">
            New service
          </Link>
        </>
      }
    >
      <Card>
        <PagedTable<Service>
          path="/services"
          query={{ status }}
          empty={
            <Empty title="No services">
              A service is something that you sell: its prices, its goods and its payment link.
            </Empty>
          }
          columns={{
            Name: ({ id, name }) => <Link href={`/services/${id}`}>{name}</Link>,
            Status: ({ status, payable }) => (
              <>
                <Badge status={status} />{' '}
                {!payable && <span className="badge bad">Cannot be paid for</span>}
              </>
            ),
            Prices: pricesOf,
            Goods: goodsOf,
            Created: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}
