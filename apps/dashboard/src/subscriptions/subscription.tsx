import type { ReactNode } from 'react';
import { LIVE_MS, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { MailTable } from '../mail/mail-table.js';
import { PaymentTable } from '../payments/payments.js';
import { Card, Facts, Page } from '../ui/page.js';
import { IfAllowed } from '../ui/permissions.js';
import { Empty, Loaded, Notice } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Badge, channelName, Copyable, IdLink, metadataOf, Time } from '../ui/values.js';
import { WebhookLog } from '../webhooks/webhook-log.js';
import { Actions } from './actions.js';
import { isInTrial, Price, ServiceLink, statusOf, type View } from './values.js';
import { WORDS } from './wording.js';

export function Subscription({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/subscriptions/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data?.plan_name ?? TERMS.subscription}
      badge={data && <Badge status={statusOf(data)} of="subscription" />}
      back={['/subscriptions', WORDS.title]}
      actions={data && <Actions subscription={data} />}
    >
      <Loaded query={query}>
        {(subscription) => (
          <>
            {subscription.merged_into && (
              <Notice>
                {WORDS.merged(<IdLink section="subscriptions" id={subscription.merged_into} />)}
              </Notice>
            )}
            <Card title={TERMS.details}>
              <Details subscription={subscription} />
            </Card>
            <Card title={WORDS.payments}>
              <PaymentTable query={{ subscription_id: id }} />
            </Card>
            <Card title={WORDS.mail}>
              <MailTable query={{ subscription_id: id }} empty={<Empty title={WORDS.noMail} />} />
            </Card>
            <IfAllowed needs="webhooks:read">
              <Card title={WORDS.webhooks}>
                <WebhookLog query={{ object_id: id }} empty={<Empty title={WORDS.noWebhooks} />} />
              </Card>
            </IfAllowed>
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
        [TERMS.id]: <Copyable text={id} label={WORDS.theId} />,
        [TERMS.subscriber]: <BuyerLinks of={subscription} />,
        [WORDS.payerIds]: [payer?.human_id, payer?.agent_id].filter(Boolean).join(', '),
        [TERMS.service]: <ServiceLink id={subscription.service_id} />,
        [WORDS.price]: <Price of={subscription} />,
        [TERMS.channel]: channelName(subscription.channel),
        [WORDS.started]: time(subscription.created_at),
        [WORDS.trialUntil]: time(subscription.trial_end),
        [WORDS.lastPaid]: end && !isInTrial(subscription) && WORDS.span(time(start), time(end)),
        [WORDS.nextBill]: time(subscription.next_billing_date),
        [WORDS.expiresUnpaid]: time(subscription.grace_ends_at),
        [WORDS.cancelled]: time(subscription.cancelled_at),
        [WORDS.ends]: subscription.cancel_at_period_end && time(end),
        [WORDS.ended]: time(subscription.ended_at),
        [WORDS.page]: page && <Copyable text={page} label={WORDS.thePage} />,
        [TERMS.metadata]: metadataOf(subscription),
      }}
    />
  );
}
