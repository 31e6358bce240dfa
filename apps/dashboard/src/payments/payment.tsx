import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS, useAccount, useRead } from '../api/hooks.js';
import { BuyerLinks } from '../buyers/buyer-links.js';
import { ActionButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { listText, moneyText } from '../ui/formats.js';
import { Card, Facts, Page } from '../ui/page.js';
import { Loaded, Notice } from '../ui/states.js';
import { TERMS } from '../ui/terms.js';
import { Copyable, IdLink, metadataOf, Money, Time } from '../ui/values.js';
import { awaitsWallet, isFreeCopy, PaymentBadge, walletOf } from './payments.js';
import { RefundButton } from './refund-button.js';
import { SaleStory } from './sale-story.js';
import { LIST, PAYMENT as WORDS } from './wording.js';

type View = Schemas['PaymentView'];

export function Payment({ id }: { id: string }): ReactNode {
  const query = useRead<View>(`/payment-intents/${id}`, undefined, LIVE_MS);
  const { data } = query;
  return (
    <Page
      title={data ? (isFreeCopy(data) ? LIST.free : moneyText(data.amount)) : TERMS.payment}
      badge={data && <PaymentBadge payment={data} />}
      back={['/payments', LIST.title]}
      actions={data && <Actions payment={data} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            {payment.unexpected_money?.map(({ reason, amount, channel_transaction_id }) => (
              <Notice key={channel_transaction_id}>
                {(reason === 'paid_twice' ? WORDS.paidTwice : WORDS.wrongAmount)(
                  <Money of={amount} />,
                  channel_transaction_id,
                )}
              </Notice>
            ))}
            {awaitsWallet(payment) && <Notice>{WORDS.awaitsWallet}</Notice>}
            <Card title={TERMS.details}>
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
  const { id, service_id, payer, succeeded_at, checkout_url, failure } = payment;
  const service = useRead<Schemas['ServiceView']>(`/services/${service_id}`).data;
  const paidAt = isFreeCopy(payment) ? WORDS.given : payment.late ? WORDS.paidLate : WORDS.paid;
  return (
    <Facts
      of={{
        [TERMS.id]: <Copyable text={id} label={WORDS.theId} />,
        [TERMS.service]: service ? (
          <Link href={`/services/${service_id}`}>{service.name}</Link>
        ) : (
          service_id
        ),
        [TERMS.description]: payment.description,
        [WORDS.priceId]: payment.price_id,
        ...moneyFacts(payment),
        [TERMS.buyer]: <BuyerLinks of={payment} />,
        [WORDS.payerIds]: listText(
          [payer?.human_id, payer?.agent_id].filter((one) => one !== undefined),
        ),
        [TERMS.subscription]: payment.subscription_id && (
          <IdLink section="subscriptions" id={payment.subscription_id} />
        ),
        [WORDS.failure]: failure && <ApiText text={failure.message} summary={WORDS.failed} />,
        [TERMS.created]: <Time at={payment.created_at} />,
        [paidAt]: succeeded_at && <Time at={succeeded_at} />,
        [WORDS.expires]: payment.status === 'pending' && <Time at={payment.expires_at} />,
        [WORDS.buyerPage]: checkout_url && (
          <Copyable text={checkout_url} label={WORDS.theBuyerPage} />
        ),
        [WORDS.successUrl]: payment.success_url,
        [TERMS.metadata]: metadataOf(payment),
      }}
    />
  );
}

function moneyFacts(payment: View): Record<string, ReactNode> {
  const { amount, amount_refunded, quantity, subtotal, discount, charged, settlement } = payment;
  return {
    [WORDS.quantity]: quantity > 1 && quantity,
    [WORDS.subtotal]: subtotal && <Money of={subtotal} />,
    [WORDS.discount]:
      discount &&
      WORDS.discountBy(
        <Money of={discount.amount} />,
        <Link href={`/coupons/${discount.coupon_id}`}>
          <bdi>{discount.code}</bdi>
        </Link>,
      ),
    [WORDS.charged]: charged && WORDS.atRate(moneyText(charged), charged.rate),
    [TERMS.channel]: walletOf(payment),
    [WORDS.channelId]: payment.channel_transaction_id,
    [WORDS.settlement]:
      settlement &&
      settlement.currency !== amount.currency &&
      WORDS.atRate(moneyText(settlement), settlement.rate),
    [WORDS.paidInto]:
      payment.livemode &&
      amount.value > 0 &&
      (payment.funds_held_by === 'operator' ? WORDS.operatorAccount : WORDS.ownAccount),
    [WORDS.refunded]: amount_refunded > 0 && <Money of={{ ...amount, value: amount_refunded }} />,
  };
}

function Actions({ payment }: { payment: View }): ReactNode {
  const { api, mode } = useAccount();
  const { id, status } = payment;
  return (
    <>
      {status === 'pending' && mode === 'test' && !awaitsWallet(payment) && (
        <ActionButton
          whileSuspended
          look="primary"
          run={() => api.send('POST', `/sandbox/payment-intents/${id}/pay`)}
        >
          {WORDS.simulate}
        </ActionButton>
      )}
      {status === 'pending' && (
        <ActionButton whileSuspended run={() => api.send('POST', `/payment-intents/${id}/cancel`)}>
          {WORDS.cancel}
        </ActionButton>
      )}
      <RefundButton payment={payment} />
    </>
  );
}
