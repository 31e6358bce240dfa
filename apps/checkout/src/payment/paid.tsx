import type { ReactNode } from 'react';
import { Deliveries } from '../deliveries/deliveries.js';
import { type Checkout, isUndone, type PaymentCredential } from '../gateway/api.js';
import { isTrialPayment } from '../subscription/api.js';
import { useSubscriptionWords } from '../subscription/words.js';
import { Button, CopyButton } from '../ui/button.js';
import { isItemised, OrderFacts } from '../ui/order-facts.js';
import { Fact, Outcome } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { BackToSeller } from './back-to-seller.js';
import { ReceiptAddress } from './receipt-address.js';

export function Paid({
  credential,
  checkout,
  isJustPaid,
  children,
}: {
  credential: PaymentCredential;
  checkout: Checkout;
  isJustPaid: boolean;
  /** Stands between the goods and the receipt. */
  children?: ReactNode;
}): ReactNode {
  const { words, money, time, wallet } = useLanguage();
  const { payment, merchant_name } = checkout;
  const { amount, charged, amount_refunded, succeeded_at, checkout_url = location.href } = payment;
  const { trialPayment } = useSubscriptionWords();
  const isTrial = isTrialPayment(checkout);
  const isFree = amount.value === 0 && !isTrial;
  const isRefunded = isUndone(payment);
  const refund = money({ ...amount, value: amount_refunded });
  const note = payment.late ? words.lateNote : words.thanks;
  return (
    <>
      <section className="card">
        {isRefunded ? (
          <Outcome
            isCompact
            icon="back"
            title={isFree ? words.takenBack : words.paymentRefunded}
            text={isFree ? undefined : words.refundNote(refund)}
          />
        ) : (
          <Outcome
            isCompact
            icon="check"
            title={words.paymentReceived}
            text={amount_refunded > 0 ? words.refundNote(refund) : note}
            {...(isTrial && trialPayment)}
            {...(isFree && words.freeCopy)}
          />
        )}
      </section>
      <Deliveries credential={credential} checkout={checkout} />
      {payment.success_url && !isRefunded && (
        <BackToSeller
          url={payment.success_url}
          credential={credential}
          checkout={checkout}
          isJustPaid={isJustPaid}
        />
      )}
      {children}
      <section className="card">
        <h2>{words.receipt}</h2>
        <dl className="facts">
          <Fact name={words.seller}>
            <bdi>{merchant_name}</bdi>
          </Fact>
          <OrderFacts sums={payment} />
          {charged && (
            <Fact name={isItemised(payment) ? words.total : words.price}>{money(amount)}</Fact>
          )}
          <Fact name={isFree ? words.total : words.amountPaid}>{money(charged ?? amount)}</Fact>
          {amount_refunded > 0 && <Fact name={words.refunded}>{refund}</Fact>}
          {amount.value > 0 && <Fact name={words.paidWith}>{wallet(payment.channel)}</Fact>}
          {succeeded_at && (
            <Fact name={isFree ? words.orderedAt : words.paidAt}>{time(succeeded_at)}</Fact>
          )}
          <Fact name={words.paymentId}>
            <code>{payment.id}</code>
          </Fact>
        </dl>
        {!isTrial && <ReceiptAddress checkout={checkout} />}
        <div className="pair">
          <CopyButton className="secondary" text={checkout_url} label={words.copyLink} />
          <Button className="secondary" onClick={() => print()}>
            {words.print}
          </Button>
        </div>
        <p className="hint">{words.comeBack}</p>
      </section>
    </>
  );
}
