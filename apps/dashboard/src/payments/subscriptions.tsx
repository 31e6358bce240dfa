import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { ActionButton, FormButton } from '../ui/actions.js';
import { inWords, Select, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, IdLink, Money, Time } from '../ui/values.js';

type Subscription = Schemas['SubscriptionView'];

const STATUSES = inWords(['pending', 'active', 'past_due', 'cancelled', 'expired']);

export function Subscriptions(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page title="Subscriptions" actions={filter}>
      <Card>
        <PagedTable<Subscription>
          path="/subscriptions"
          query={{ status }}
          everyMs={LIVE_MS}
          empty={
            <Empty title="No subscriptions">
              Give a <Link href="/services">service</Link> a plan, and buyers can subscribe through
              its payment link.
            </Empty>
          }
          columns={{
            Plan: ({ plan_id, service_id, payer }) => (
              <span>
                <Link href={`/services/${service_id}`}>{plan_id}</Link>
                <small className="line">{payer?.human_id ?? payer?.agent_id}</small>
              </span>
            ),
            Price: ({ amount, interval }) => (
              <span>
                <Money of={amount} /> {interval}
              </span>
            ),
            Status: (one) => (
              <Badge
                status={one.status === 'active' && one.cancel_at_period_end ? 'ending' : one.status}
              />
            ),
            'Paid until': ({ current_period_end: at }) => at && <Time at={at} />,
            'Latest payment': ({ latest_payment_id }) => (
              <IdLink section="payments" id={latest_payment_id} />
            ),
            Actions: (subscription) => <Actions subscription={subscription} />,
          }}
        />
      </Card>
    </Page>
  );
}

function Actions({ subscription: { id, status } }: { subscription: Subscription }): ReactNode {
  const { api, mode } = useAccount();
  if (status === 'cancelled' || status === 'expired') return null;
  return (
    <div className="row">
      {mode === 'test' && status !== 'pending' && (
        <ActionButton
          look="small"
          run={() => api.send('POST', `/sandbox/subscriptions/${id}/advance`)}
        >
          Skip ahead
        </ActionButton>
      )}
      <FormButton
        label="Cancel"
        submitLabel="Cancel subscription"
        look="small"
        title="Cancel this subscription"
        isDestructive
        submit={({ text }) =>
          api.send('POST', `/subscriptions/${id}/cancel`, {
            cancel_at_period_end: text('when') === 'end',
          })
        }
      >
        <Select
          label="It ends"
          hint="Nothing is refunded."
          name="when"
          options={{ end: 'With the period that is paid', now: 'Now' }}
        />
      </FormButton>
    </div>
  );
}
