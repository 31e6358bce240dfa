import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useRead } from '../api/hooks.js';
import { inWords, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, IdLink, Time } from '../ui/values.js';
import { NextDate, Price, ServiceLink, statusOf, subscriberOf, type View } from './values.js';

const STATUSES = inWords(['pending', 'active', 'past_due', 'cancelled', 'expired']);

export function Subscriptions(): ReactNode {
  const services = useRead<List<Schemas['ServiceView']>>('/services', { limit: 100 }).data?.data;
  const withPlans = services?.filter(({ pricing }) => pricing.subscription?.length) ?? [];
  const names = Object.fromEntries(withPlans.map(({ id, name }) => [id, name]));
  const [status, statusFilter] = useFilter('status', 'Any status', STATUSES);
  const [service_id, serviceFilter] = useFilter('service_id', 'Any service', names);
  return (
    <Page title="Subscriptions" actions={[statusFilter, serviceFilter]}>
      <Card>
        <PagedTable<View>
          path="/subscriptions"
          query={{ status, service_id }}
          everyMs={LIVE_MS}
          empty={
            status || service_id ? (
              <Empty title="No subscription matches" />
            ) : (
              <Empty title="No subscriptions">
                Give a <Link href="/services">service</Link> a plan, and buyers can subscribe
                through its payment link.
              </Empty>
            )
          }
          columns={{
            Subscriber: (one) => (
              <span>
                <bdi>{subscriberOf(one)}</bdi>
                <span className="line">
                  <IdLink section="subscriptions" id={one.id} />
                </span>
              </span>
            ),
            Service: ({ service_id: id }) => <ServiceLink id={id} />,
            Plan: (one) => (
              <span>
                <bdi>{one.plan_name}</bdi>
                <small className="line">
                  <Price of={one} />
                </small>
              </span>
            ),
            Status: (one) => <Badge status={statusOf(one)} />,
            Started: ({ created_at }) => <Time at={created_at} />,
            Period: (one) => <NextDate of={one} />,
          }}
        />
      </Card>
    </Page>
  );
}
