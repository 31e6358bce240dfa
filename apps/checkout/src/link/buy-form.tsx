import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { CHANNELS, newIdempotencyKey } from '#libs/web';
import type { Wording } from '#libs/web/wording';
import { buy, checkoutPath, type Choice, type Offer, type PaymentLink } from '../gateway/api.js';
import { PlanButtons, TrialFeature } from '../subscription/plan-buttons.js';
import { usePlanChoice } from '../subscription/plan-choice.js';
import { useSubscriptionWords } from '../subscription/words.js';
import { Button } from '../ui/button.js';
import { EmailField, useEmailInput } from '../ui/email-field.js';
import { Icon } from '../ui/icon.js';
import { Problem } from '../ui/outcome.js';
import { useLanguage } from '../ui/language.js';
import { WalletOptions } from '../ui/wallet-options.js';
import { priceChange, refusalText } from './buy-problems.js';
import { type Retry, useReplaced, useRetry } from './retry.js';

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
  const { words, money } = language;
  const [, navigate] = useLocation();
  const client = useQueryClient();
  const retry = useRetry();
  const plan = usePlanChoice(link, offer);
  const isTrial = plan.step === 'trial';
  const { emailForTrial } = useSubscriptionWords();
  const asksEmail = plan.step === 'pay' ? collect_email !== 'off' : isTrial;
  const email = useEmailInput(isTrial || collect_email === 'required', retry?.email);
  const [wanted, setWanted] = useState(
    retry?.channel ??
      Object.keys(CHANNELS).find((one) => CHANNELS[one]?.defaultForLanguage === language.code),
  );
  const channel = offer.channels.find((one) => one === wanted) ?? offer.channels[0] ?? '';
  const charge = offer.charges.find((one) => one.channel === channel);
  const replaced = useReplaced(serviceId);
  // One key for each choice, so that pressing again after a lost reply makes no second payment.
  const keys = useRef(new Map<string, string>());
  const purchase = useMutation({
    mutationFn: (choice: Choice) => {
      const name = JSON.stringify(choice);
      const key = keys.current.get(name) ?? newIdempotencyKey();
      keys.current.set(name, key);
      return buy(serviceId, choice, key);
    },
    onSuccess: ({ id, client_secret = '' }, choice) => {
      const credential = { paymentId: id, secret: client_secret };
      const state: Retry = {
        credential,
        priceId: choice.price_id,
        channel: choice.channel,
        email: choice.payer.email,
      };
      // Going Back is another way to change wallet.
      history.replaceState(state, '');
      navigate(checkoutPath(credential), { state });
    },
    onError: (error) => {
      // It was paid after all, so the buyer gets that purchase and not a second code.
      if (replaced.credential && error.details.current_status === 'succeeded') {
        navigate(checkoutPath(replaced.credential));
      }
      if (error.details.field === 'payer.email') email.refuse();
      if (error.isTransient && error.code !== 'goods_unavailable') return;
      keys.current.clear();
      // The link may have been paused, repriced or sold out since it was read.
      void client.invalidateQueries({ queryKey: ['link'] });
    },
  });
  const change = priceChange(seen, offer, language);
  const refusal = purchase.variables?.channel === channel ? purchase.error : null;
  const isExplained =
    (change !== undefined && refusal?.code === 'price_changed') ||
    refusal?.details.field === 'payer.email';

  return (
    <form
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        if (plan.step === 'open' || purchase.isPending || (asksEmail && !email.check())) return;
        const { price_id, amount: expected_amount } = offer;
        if (isTrial) {
          const payer = { email: email.address, locale: words.locale };
          plan.trial.press({
            plan_id: price_id,
            expected_amount,
            channel: channel || undefined,
            payer,
          });
          return;
        }
        purchase.mutate({
          price_id,
          expected_amount,
          channel,
          payer: { email: (asksEmail && email.address) || undefined, locale: words.locale },
          replaces: replaced.credential?.secret,
        });
      }}
    >
      {(offers.length > 1 || offer.label) && (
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
                if (!purchase.isPending) purchase.reset();
              }}
            />
          ))}
        </fieldset>
      )}
      <fieldset hidden={plan.step === 'open'}>
        <legend>{words.chooseWallet}</legend>
        <WalletOptions channels={offer.channels} chosen={channel} onChoose={setWanted} />
      </fieldset>
      {asksEmail && (
        <EmailField
          input={email}
          hint={isTrial ? emailForTrial : emailPurpose(link, offer, words)}
        />
      )}
      {charge && plan.step === 'pay' && <p className="note">{words.willCharge(money(charge))}</p>}
      {replaced.isPending && plan.step === 'pay' && <p className="note">{words.replacesUnpaid}</p>}
      {change && <Problem>{change}</Problem>}
      {refusal && !isExplained && (
        <Problem>{refusalText(refusal, channel, offer, language)}</Problem>
      )}
      <PlanButtons choice={plan} link={link} offer={offer}>
        <Button type="submit" isBusy={purchase.isPending}>
          {words.pay(money(offer.amount))}
        </Button>
        <p className="hint">{offer.plan_id === undefined ? words.nextStep : words.renewal}</p>
      </PlanButtons>
    </form>
  );
}

function emailPurpose({ livemode, sends_mail }: PaymentLink, offer: Offer, words: Wording): string {
  if (!sends_mail) return words.emailForSeller;
  const purpose = offer.plan_id === undefined ? words.emailForReceipt : words.emailForPlan;
  return livemode ? purpose : `${purpose} ${words.testMail}`;
}

function OfferOption(props: {
  offer: Offer;
  isChosen: boolean;
  mayTry: boolean;
  onChoose: BuyFormProps['onChoose'];
}): ReactNode {
  const { offer, isChosen, mayTry, onChoose } = props;
  const { words, money, per } = useLanguage();
  return (
    <label className="option">
      <input type="radio" name="offer" checked={isChosen} onChange={() => onChoose(offer)} />
      <b>
        <bdi>{offer.label ?? words.oneTime}</bdi>
      </b>
      <span className="price">
        {money(offer.amount)}
        {offer.interval && <small>{per(offer.interval)}</small>}
      </span>
      {mayTry && <TrialFeature offer={offer} />}
      {offer.features.map((feature, at) => (
        <small key={at} className="feature">
          <Icon name="check" />
          <bdi>{feature}</bdi>
        </small>
      ))}
    </label>
  );
}
