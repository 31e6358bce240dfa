import type { ReactNode } from 'react';
import type { Wording } from '#libs/web/wording';
import type { Offer, PaymentLink } from '../gateway/api.js';
import { PlanButtons } from '../subscription/plan-buttons.js';
import { usePlanChoice } from '../subscription/plan-choice.js';
import { useSubscriptionWords } from '../subscription/words.js';
import { Button } from '../ui/button.js';
import { EmailField, useEmailInput } from '../ui/email-field.js';
import { useLanguage } from '../ui/language.js';
import { isItemised, OrderFacts } from '../ui/order-facts.js';
import { Fact, Problem } from '../ui/outcome.js';
import { useWalletChoice, WalletOptions } from '../ui/wallet-options.js';
import { buyProblems } from './buy-problems.js';
import { CouponField, useCouponInput } from './coupon-field.js';
import { includedIn, OfferOption } from './offer-option.js';
import { usePurchase } from './purchasing.js';
import { QuantityField, useQuantityInput } from './quantity-field.js';
import { useRetry } from './retry.js';
import { type Total, useTotal } from './total.js';
import { useWanted } from './wanted.js';

interface BuyFormProps {
  link: PaymentLink;
  offers: Offer[];
  offer: Offer;
  /** The buyer's choice as it was shown to them, which the seller may have changed since. */
  seen: Offer;
  onChoose: (offer: Offer) => void;
}

export function BuyForm({ link, offers, offer, seen, onChoose }: BuyFormProps): ReactNode {
  const { service_id: serviceId, collect_email } = link;
  const language = useLanguage();
  const { words, money, per } = language;
  const retry = useRetry();
  const wanted = useWanted();
  const plan = usePlanChoice(link, offer);
  const isTrial = plan.step === 'trial';
  const isPaying = plan.step === 'pay' && !offer.sold_out;
  const { emailForTrial } = useSubscriptionWords();
  const asksEmail = plan.step === 'pay' ? collect_email !== 'off' : isTrial;
  const email = useEmailInput(isTrial || collect_email === 'required', retry?.email);
  const quantity = useQuantityInput(
    offer.sold_out ? Infinity : offer.max_quantity,
    wanted.quantity,
  );
  const coupon = useCouponInput(wanted.coupon);
  const purchase = usePurchase(serviceId, ({ details }) => {
    if (details.field === 'payer.email') email.refuse();
  });
  const order = isPaying ? { quantity: quantity.value, coupon: coupon.applied } : { quantity: 1 };
  const total = useTotal(serviceId, offer, { ...order, replaces: purchase.replaces });
  const isFree = total.amount.value === 0;
  const [channel, chooseChannel] = useWalletChoice(total.channels, retry?.channel);
  const charge = total.charges.find((one) => one.channel === channel);
  const { price_id, amount: expected_amount } = offer;
  const payer = { email: (asksEmail && email.address) || undefined, locale: words.locale };
  const choice = {
    price_id,
    expected_amount,
    ...order,
    channel,
    payer,
    success_url: retry?.successUrl,
  };

  function pay(): void {
    // A code in the field is either in the total or refused in plain sight, before any payment.
    if (coupon.isWaiting) coupon.apply();
    else if (total.error) total.askAgain();
    else if (!total.isCurrent) return;
    else if (total.couponProblem) coupon.inputRef.current?.focus();
    else if ((isFree || channel) && (!asksEmail || email.check()))
      purchase.start({ choice, shown: total.amount, includes: offer.includes });
  }

  return (
    <form
      className="buy"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        if (purchase.isPending || offer.sold_out) return;
        if (isPaying) pay();
        else if (isTrial && email.check()) {
          const asker = { ...payer, email: email.address };
          plan.trial.press({ plan_id: price_id, expected_amount, channel, payer: asker });
        }
      }}
    >
      {(offers.length > 1 || offer.label || includedIn(offer).length > 0) && (
        <fieldset>
          <legend>{offers.length > 1 ? words.chooseOffer : words.yourOrder}</legend>
          {offers.map((one) => (
            <OfferOption
              key={one.price_id}
              offer={one}
              isChosen={one === offer}
              mayTry={plan.mayTry}
              onChoose={(chosen) => {
                onChoose(chosen);
                quantity.change(Math.min(quantity.value, chosen.max_quantity));
                purchase.reset();
              }}
            />
          ))}
        </fieldset>
      )}
      {offer.sold_out ? (
        <Problem>{words.optionSoldOut}</Problem>
      ) : (
        <>
          {isPaying && <QuantityField input={quantity} />}
          {isPaying && (link.takes_coupons || coupon.isUsed) && (
            <CouponField input={coupon} total={total} />
          )}
          <fieldset hidden={plan.step === 'open' || total.channels.length === 0}>
            <legend>{words.chooseWallet}</legend>
            <WalletOptions channels={total.channels} chosen={channel} onChoose={chooseChannel} />
          </fieldset>
          {asksEmail && (
            <EmailField
              input={email}
              hint={isTrial ? emailForTrial : emailPurpose(link, offer, words)}
            />
          )}
          {isItemised(total) && <Totals total={total} />}
          {total.discount && offer.interval && (
            <p className="note">
              {words.couponOnce(`${money(offer.amount)} ${per(offer.interval)}`)}
            </p>
          )}
          {isPaying && charge && <p className="note">{words.willCharge(money(charge))}</p>}
          {isPaying && purchase.replacesUnpaid && <p className="note">{words.replacesUnpaid}</p>}
          {isTrial && coupon.text && <p className="note">{words.couponNotForTrial}</p>}
          {buyProblems({ seen, offer, choice, total, purchase }, language).map((text) => (
            <Problem key={text}>{text}</Problem>
          ))}
          <PlanButtons choice={plan} link={link} offer={offer}>
            <PayButton offer={offer} total={total} isBusy={purchase.isPending} />
          </PlanButtons>
        </>
      )}
    </form>
  );
}

function Totals({ total }: { total: Total }): ReactNode {
  const { words, money } = useLanguage();
  return (
    <dl className="facts ruled totals" aria-busy={!total.isCurrent}>
      <OrderFacts sums={total} />
      <Fact name={words.total}>{money(total.amount)}</Fact>
    </dl>
  );
}

function PayButton(props: { offer: Offer; total: Total; isBusy: boolean }): ReactNode {
  const { offer, total, isBusy } = props;
  const { words, money } = useLanguage();
  const isFree = total.amount.value === 0;
  const label = isFree ? words.getIt : words.pay(money(total.amount));
  const next = isFree ? words.nothingToPay : words.nextStep;
  return (
    <>
      <Button type="submit" isBusy={isBusy || (!total.isCurrent && !total.error)}>
        {total.isCurrent ? label : total.error ? words.tryAgain : words.loading}
      </Button>
      <p className="hint">{offer.plan_id === undefined ? next : words.renewal}</p>
    </>
  );
}

function emailPurpose({ livemode, sends_mail }: PaymentLink, offer: Offer, words: Wording): string {
  if (!sends_mail) return words.emailForSeller;
  const purpose = offer.plan_id === undefined ? words.emailForReceipt : words.emailForPlan;
  return livemode ? purpose : `${purpose} ${words.testMail}`;
}
