import type { ReactNode } from 'react';
import { LIVE_MS, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { MailTable } from '../mail/mail-table.js';
import { PaymentTable } from '../payments/payments.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { Badge, channelName, Copyable, IdLink, metadataOf, Time } from '../ui/values.js';
import { WebhookLog } from '../webhooks/webhook-log.js';
import { Actions } from './actions.js';
import { isInTrial, Price, ServiceLink, statusOf, type View } from './values.js';

export function Subscription({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/subscriptions/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.plan_name ?? 'Subscription'}
      badge={data && <Badge status={statusOf(data)} />}
      back={['/subscriptions', 'Subscriptions']}
      actions={data && <Actions subscription={data} />}
    >
      <Loaded query={query}>
        {(subscription) => (
          <>
            {subscription.merged_into && (
              <Notice>
                Its buyer had this plan already, so the payment extended{' '}
                <IdLink section="subscriptions" id={subscription.merged_into} />.
              </Notice>
            )}
            <Card title="Details">
              <Details subscription={subscription} />
            </Card>
            <Card title="Payments">
              <PaymentTable query={{ subscription_id: id }} />
            </Card>
            <Card title="Mail">
              <MailTable query={{ subscription_id: id }} empty={<Empty title="No mail" />} />
            </Card>
            <Card title="Webhooks">
              <WebhookLog
                query={{ object_id: id }}
                empty={<Empty title="No webhooks about this subscription" />}
              />
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Details({ subscription }: { subscription: View }): ReactNode {
  const { id, payer, current_period_start: start, current_period_end: end } = subscription;
  const page = !subscription.merged_into && subscription.latest_payment?.checkout_url;
  const time = (at: string | undefined): ReactNode => at && <Time at={at} />;
  return (
    <Facts
      of={{
        Id: <Copyable text={id} label="the id" />,
        Subscriber: <BuyerLinks of={subscription} />,
        "Payer's ids": [payer?.human_id, payer?.agent_id].filter(Boolean).join(', '),
        Service: <ServiceLink id={subscription.service_id} />,
        Price: <Price of={subscription} />,
        Channel: channelName(subscription.channel),
        Started: time(subscription.created_at),
        'Trial until': time(subscription.trial_end),
        'Last period paid': end && !isInTrial(subscription) && (
          <>
            {time(start)} to {time(end)}
          </>
        ),
        'Next bill': time(subscription.next_billing_date),
        'Expires unpaid': time(subscription.grace_ends_at),
        Cancelled: time(subscription.cancelled_at),
        Ends: subscription.cancel_at_period_end && time(end),
        Ended: time(subscription.ended_at),
        "Subscriber's page": page && <Copyable text={page} label="the subscriber's page" />,
        Metadata: metadataOf(subscription),
      }}
    />
  );
}
