import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { LIVE_MS } from '../api/hooks.js';
import { useServiceNames } from '../services/service-names.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, IdLink, Time } from '../ui/values.js';
import { NextDate, Price, ServiceLink, statusOf, subscriberOf, type View } from './values.js';
import { WORDS } from './wording.js';

const STATUSES = inWords(['pending', 'active', 'past_due', 'cancelled', 'expired'], 'subscription');

export function Subscriptions(): ReactNode {
  const names = useServiceNames(({ pricing }) => Boolean(pricing.subscription?.length));
  const [status, statusFilter] = useFilter('status', TERMS.anyStatus, STATUSES);
  const [service_id, serviceFilter] = useFilter('service_id', TERMS.anyService, names);
  return (
    <Page title={WORDS.title} actions={[statusFilter, serviceFilter]}>
      <Card>
        <PagedTable<View>
          path="/subscriptions"
          query={{ status, service_id }}
          everyMs={LIVE_MS}
          empty={
            status || service_id ? (
              <Empty title={WORDS.noMatch} />
            ) : (
              <Empty title={WORDS.none}>
                {WORDS.noneHint((text) => (
                  <Link href="/services">{text}</Link>
                ))}
              </Empty>
            )
          }
          columns={{
            [TERMS.subscriber]: (one) => (
              <span>
                <bdi>{subscriberOf(one)}</bdi>
                <span className="line">
                  <IdLink section="subscriptions" id={one.id} />
                </span>
              </span>
            ),
            [TERMS.service]: ({ service_id: id }) => <ServiceLink id={id} />,
            [WORDS.plan]: (one) => (
              <span>
                <bdi>{one.plan_name}</bdi>
                <small className="line">
                  <Price of={one} />
                </small>
              </span>
            ),
            [TERMS.status]: (one) => <Badge status={statusOf(one)} of="subscription" />,
            [WORDS.started]: ({ created_at }) => <Time at={created_at} />,
            [WORDS.period]: (one) => <NextDate of={one} />,
          }}
        />
      </Card>
    </Page>
  );
}
