import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { formatMoney, toMajorUnits } from '#libs/web';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { ActionButton, ConfirmButton } from '../ui/actions.js';
import { Check, Field } from '../ui/fields.js';
import { amountOf } from '../ui/form.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { Badge, channelName, Copyable, IdLink, metadataOf, Money, Time } from '../ui/values.js';
import { statusOf } from './payments.js';
import { SaleStory } from './sale-story.js';

type View = Schemas['PaymentView'];

export function Payment({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/payment-intents/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data ? formatMoney(data.amount) : 'Payment'}
      badge={data && <Badge status={statusOf(data)} />}
      back={['/payments', 'Transactions']}
      actions={data && <Actions payment={data} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            {payment.unexpected_money?.map(({ reason, amount, channel_transaction_id }) => (
              <Notice key={channel_transaction_id}>
                The channel took <Money of={amount} />{' '}
                {reason === 'paid_twice' ? 'a second time' : 'in place of the price'} (
                {channel_transaction_id}). Return it at the channel.
              </Notice>
            ))}
            <Card title="Details">
              <Details payment={payment} />
            </Card>
            <SaleStory payment={payment} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Details({ payment }: { payment: View }): ReactNode {
  const { id, service_id, settlement, payer, succeeded_at, checkout_url, amount, amount_refunded } =
    payment;
  const { charged, livemode, funds_held_by } = payment;
  const service = useRead<Schemas['ServiceView']>(`/services/${service_id}`).data;
  return (
    <Facts
      of={{
        Id: <Copyable text={id} label="the id" />,
        Service: service ? (
          <Link href={`/services/${service_id}`}>{service.name}</Link>
        ) : (
          service_id
        ),
        Description: payment.description,
        'Price id': payment.price_id,
        Charged: charged && `${formatMoney(charged)}, at a rate of ${charged.rate}`,
        Channel: channelName(payment.channel),
        "Channel's id": payment.channel_transaction_id,
        Settlement:
          settlement &&
          settlement.currency !== amount.currency &&
          `${formatMoney(settlement)}, at a rate of ${settlement.rate}`,
        'Paid into':
          livemode &&
          (funds_held_by === 'operator' ? "The operator's account" : 'Your own account'),
        Refunded: amount_refunded > 0 && <Money of={{ ...amount, value: amount_refunded }} />,
        Buyer: <BuyerLinks of={payment} />,
        "Payer's ids": [payer?.human_id, payer?.agent_id].filter(Boolean).join(', '),
        Subscription: payment.subscription_id && (
          <IdLink section="subscriptions" id={payment.subscription_id} />
        ),
        Failure: payment.failure?.message,
        Created: <Time at={payment.created_at} />,
        [payment.late ? 'Paid late' : 'Paid']: succeeded_at && <Time at={succeeded_at} />,
        Expires: payment.status === 'pending' && <Time at={payment.expires_at} />,
        "Buyer's page": checkout_url && <Copyable text={checkout_url} label="the buyer's page" />,
        Metadata: metadataOf(payment),
      }}
    />
  );
}

function Actions({ payment }: { payment: View }): ReactNode {
  const { api, mode } = useAccount();
  const { id, status, amount } = payment;
  const left = { ...amount, value: amount.value - payment.amount_refunded };
  return (
    <>
      {status === 'pending' && mode === 'test' && (
        <ActionButton
          look="primary"
          run={() => api.send('POST', `/sandbox/payment-intents/${id}/pay`)}
        >
          Simulate payment
        </ActionButton>
      )}
      {status === 'pending' && (
        <ActionButton run={() => api.send('POST', `/payment-intents/${id}/cancel`)}>
          Cancel payment
        </ActionButton>
      )}
      <ConfirmButton
        label="Refund"
        kind="the payment"
        name={payment.description ?? id}
        ifReplyLost="It may have gone through all the same. Press Refund again here, which cannot refund twice."
        isHidden={status !== 'succeeded' || left.value === 0}
        submit={({ text, key }) =>
          api.send(
            'POST',
            '/refunds',
            {
              payment_intent_id: id,
              amount: amountOf(text('amount'), amount.currency),
              reason: text('reason'),
              keep_subscription: text('keep') ? true : undefined,
            },
            key,
          )
        }
      >
        <Field
          label={`Amount in ${amount.currency}`}
          hint="Giving all of it back also revokes the payment's deliveries."
          name="amount"
          inputMode="decimal"
          defaultValue={toMajorUnits(left)}
          required
        />
        <Field label="Reason (optional)" name="reason" maxLength={500} />
        {payment.subscription_id && (
          <>
            <p>
              A full refund of the current period's payment ends the subscription. If two periods
              are paid, it takes one off.
            </p>
            <Check label="Keep the subscription" name="keep" />
          </>
        )}
      </ConfirmButton>
    </>
  );
}
