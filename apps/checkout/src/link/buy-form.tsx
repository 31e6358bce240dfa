import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { type ApiError, CHANNELS, newIdempotencyKey } from '#libs/web';
import { buy, checkoutPath, type Choice, type Offer } from '../gateway/api.js';
import { Button } from '../ui/button.js';
import { Icon } from '../ui/icon.js';
import { Problem, problemText } from '../ui/outcome.js';
import { type Language, useLanguage } from '../ui/language.js';
import { type Retry, useReplaced } from './retry.js';

interface BuyFormProps {
  serviceId: string;
  offers: Offer[];
  offer: Offer;
  /** The buyer's choice as it was shown to them, which the seller may have changed since. */
  seen: Offer;
  onChoose: (offer: Offer) => void;
}

export function BuyForm({ serviceId, offers, offer, seen, onChoose }: BuyFormProps): ReactNode {
  const language = useLanguage();
  const { words, money, wallet } = language;
  const [, navigate] = useLocation();
  const client = useQueryClient();
  const [wanted, setWanted] = useState(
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
    onSuccess: ({ id, client_secret = '' }, { price_id }) => {
      const credential = { paymentId: id, secret: client_secret };
      // Going Back is another way to change wallet.
      history.replaceState({ credential, priceId: price_id } satisfies Retry, '');
      navigate(checkoutPath(credential));
    },
    onError: (error) => {
      // It was paid after all, so the buyer gets that purchase and not a second code.
      if (replaced.credential && error.details.current_status === 'succeeded') {
        navigate(checkoutPath(replaced.credential));
      }
      if (error.isTransient && error.code !== 'goods_unavailable') return;
      keys.current.clear();
      // The link may have been paused, repriced or sold out since it was read.
      void client.invalidateQueries({ queryKey: ['link'] });
    },
  });
  const change = priceChange(seen, offer, language);
  const refusal = purchase.variables?.channel === channel ? purchase.error : null;
  const isExplained = change !== undefined && refusal?.code === 'price_changed';

  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        if (purchase.isPending) return;
        const { price_id, amount: expected_amount } = offer;
        purchase.mutate({
          price_id,
          expected_amount,
          channel,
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
              onChoose={(chosen) => {
                onChoose(chosen);
                if (!purchase.isPending) purchase.reset();
              }}
            />
          ))}
        </fieldset>
      )}
      <fieldset>
        <legend>{words.chooseWallet}</legend>
        {offer.channels.map((one) => (
          <label key={one} className="option">
            <input
              type="radio"
              name="wallet"
              checked={one === channel}
              onChange={() => setWanted(one)}
            />
            <b>{wallet(one)}</b>
            <Icon name="qr" />
          </label>
        ))}
      </fieldset>
      {charge && <p className="note">{words.willCharge(money(charge))}</p>}
      {replaced.isPending && <p className="note">{words.replacesUnpaid}</p>}
      {change && <Problem>{change}</Problem>}
      {refusal && !isExplained && (
        <Problem>{refusalText(refusal, channel, offer, language)}</Problem>
      )}
      <Button type="submit" isBusy={purchase.isPending}>
        {words.pay(money(offer.amount))}
      </Button>
      <p className="hint">{offer.plan_id === undefined ? words.nextStep : words.renewal}</p>
    </form>
  );
}

function OfferOption(props: {
  offer: Offer;
  isChosen: boolean;
  onChoose: BuyFormProps['onChoose'];
}): ReactNode {
  const { offer, isChosen, onChoose } = props;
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
      {offer.features.map((feature, at) => (
        <small key={at} className="feature">
          <Icon name="check" />
          <bdi>{feature}</bdi>
        </small>
      ))}
    </label>
  );
}

function priceChange(
  seen: Offer,
  offer: Offer,
  { words, money, per }: Language,
): string | undefined {
  if (seen.price_id !== offer.price_id) return words.priceChanged;
  const terms = ({ amount, interval }: Offer): string =>
    interval ? `${money(amount)} ${per(interval)}` : money(amount);
  return terms(seen) === terms(offer) ? undefined : words.priceNow(terms(seen), terms(offer));
}

function refusalText(
  error: ApiError,
  channel: string,
  offer: Offer,
  { words, wallet, anyOf }: Language,
): string {
  switch (error.code) {
    case 'price_changed':
      return words.priceChanged;
    case 'limit_reached':
      return words.holdLimit;
    case 'goods_unavailable':
      return words.pausedForRepair.title;
    case 'out_of_stock':
      return words.allHeld;
    case 'channel_unavailable': {
      const up = (error.details.alternatives ?? []) as string[];
      const others = offer.channels.filter((one) => up.includes(one)).map(wallet);
      return others.length > 0
        ? words.outageUse(wallet(channel), anyOf(others))
        : words.outage(wallet(channel));
    }
    case 'channel_not_configured':
    case 'channel_refused':
    case 'rate_unavailable':
      return words.walletRefused(wallet(channel));
    default:
      return problemText(error, words);
  }
}
