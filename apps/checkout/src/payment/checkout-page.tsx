import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { useLocationProperty } from 'wouter/use-browser-location';
import type { Shop } from '#libs/web/wording';
import type { PaymentCredential } from '../gateway/api.js';
import { useActivityOnChange } from '../gateway/poll-interval.js';
import { checkoutQuery, type TimedCheckout } from '../gateway/queries.js';
import { purchaseOf, remember } from '../link/purchases.js';
import { leadsToLink, useGivenEmail } from '../link/retry.js';
import { isTrialPayment } from '../subscription/api.js';
import { PaymentPeriod } from '../subscription/payment-period.js';
import { SubscriptionCard, subscriptionComesFirst } from '../subscription/subscription-card.js';
import { NoticePage } from '../ui/notice-page.js';
import { isItemised, OrderFacts, OrderLine } from '../ui/order-facts.js';
import { Loading, Page, Summary } from '../ui/page.js';
import { useLanguage } from '../ui/language.js';
import { Paid } from './paid.js';
import { Unpaid } from './unpaid.js';

export function CheckoutPage({ paymentId }: { paymentId: string }): ReactNode {
  const fragment = useLocationProperty(() => location.hash.slice(1));
  // Some apps drop or cut short the fragment of a link that they pass on.
  const known = purchaseOf(paymentId)?.secret;
  const secret = known?.startsWith(fragment) ? known : fragment;
  return secret ? (
    <OpenCheckout key={secret} paymentId={paymentId} secret={secret} />
  ) : (
    <NotFound paymentId={paymentId} />
  );
}

function OpenCheckout(credential: PaymentCredential): ReactNode {
  const { data, error, failureCount } = useQuery(checkoutQuery(credential));
  if (error) return <NotFound paymentId={credential.paymentId} shop={data} />;
  if (!data) return <Loading isCutOff={failureCount > 0} />;
  return <Purchase credential={credential} checkout={data} isCutOff={failureCount > 0} />;
}

function Purchase(props: {
  credential: PaymentCredential;
  checkout: TimedCheckout;
  isCutOff: boolean;
}): ReactNode {
  const { credential, checkout, isCutOff } = props;
  const { paymentId, secret } = credential;
  const { payment, merchant_name, service_name } = checkout;
  const { service_id: serviceId, description = service_name } = payment;
  const isPaid = payment.status === 'succeeded';
  const [wasPaidAtFirst] = useState(isPaid);
  const isFromLink = leadsToLink(checkout);
  const given = useGivenEmail(paymentId);
  const email = isPaid ? undefined : given;
  useActivityOnChange(`${payment.status} ${payment.amount_refunded}`);
  useEffect(
    () => remember({ paymentId, secret, serviceId, isPaid, isFromLink, email }),
    [paymentId, secret, serviceId, isPaid, isFromLink, email],
  );
  // A listed price is described as "service: label", and the service is the heading already.
  const detail =
    description === service_name ? '' : withoutPrefix(description, `${service_name}: `);
  const summary = (
    <Summary
      merchant={merchant_name}
      livemode={payment.livemode}
      name={service_name}
      amount={isTrialPayment(checkout) ? checkout.subscription?.amount : payment.amount}
      interval={payment.discount ? undefined : checkout.subscription?.interval}
    >
      {detail && <p className="description">{detail}</p>}
      <PaymentPeriod checkout={checkout} />
      {!isPaid && isItemised(payment) && (
        <dl className="facts">
          <OrderFacts sums={payment} />
        </dl>
      )}
      {isPaid && <OrderLine sums={payment} />}
    </Summary>
  );
  const subscription = <SubscriptionCard credential={credential} checkout={checkout} />;
  const comesFirst = subscriptionComesFirst(checkout);
  return (
    <Page
      title={`${service_name} · ${merchant_name}`}
      summary={summary}
      shop={checkout}
      paymentId={paymentId}
      stage={`${payment.status} ${payment.channel}`}
      isCutOff={isCutOff}
    >
      {comesFirst && subscription}
      {isPaid ? (
        <Paid credential={credential} checkout={checkout} isJustPaid={!wasPaidAtFirst}>
          {!comesFirst && subscription}
        </Paid>
      ) : (
        <Unpaid credential={credential} checkout={checkout} />
      )}
      {!isPaid && !comesFirst && subscription}
    </Page>
  );
}

function NotFound({ paymentId, shop }: { paymentId: string; shop?: Shop }): ReactNode {
  const { words } = useLanguage();
  // Anyone can write an address, so only what looks like an id is repeated from it.
  const id = /^pi_\w{1,64}$/.test(paymentId) ? paymentId : undefined;
  return <NoticePage message={words.checkoutNotFound} shop={shop} paymentId={id} />;
}

function withoutPrefix(text: string, prefix: string): string {
  return text.startsWith(prefix) ? text.slice(prefix.length) : text;
}
