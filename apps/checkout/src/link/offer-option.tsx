import type { ReactNode } from 'react';
import type { Wording } from '#libs/web/wording';
import type { Offer } from '../gateway/api.js';
import { TrialFeature } from '../subscription/plan-buttons.js';
import { Icon, type IconName } from '../ui/icon.js';
import { useLanguage } from '../ui/language.js';

type Included = Offer['includes'][number];

const ICONS: Record<Included['type'], IconName> = {
  file: 'file',
  keys: 'key',
  license: 'key',
  other: 'check',
};

export function OfferOption(props: {
  offer: Offer;
  isChosen: boolean;
  mayTry: boolean;
  onChoose: (offer: Offer) => void;
}): ReactNode {
  const { offer, isChosen, mayTry, onChoose } = props;
  const { words, money, per } = useLanguage();
  return (
    <label className="option">
      <input
        type="radio"
        name="offer"
        checked={isChosen}
        disabled={offer.sold_out}
        onChange={() => onChoose(offer)}
      />
      <b>
        <bdi>{offer.label ?? words.oneTime}</bdi>{' '}
        {offer.sold_out && <span className="badge">{words.soldOut.title}</span>}
      </b>
      <span className="price">
        {money(offer.amount)}
        {offer.interval && <small>{per(offer.interval)}</small>}
      </span>
      {mayTry && <TrialFeature offer={offer} />}
      {includedIn(offer).map((included, at) => (
        <small key={at} className="feature">
          <Icon name={ICONS[included.type]} />
          <span>
            <bdi>{included.name ?? words.goodsKinds[included.type]}</bdi>
            {termsOf(included, words)}
          </span>
        </small>
      ))}
      {offer.features.map((feature, at) => (
        <small key={at} className="feature">
          <Icon name="check" />
          <bdi>{feature}</bdi>
        </small>
      ))}
    </label>
  );
}

/** What has neither a name nor a kind tells a buyer nothing. */
export function includedIn({ includes }: Offer): Included[] {
  return includes.filter(({ type, name }) => type !== 'other' || name);
}

function termsOf({ quantity, max_activations, valid_days }: Included, words: Wording): string {
  return [
    quantity > 1 && ` × ${quantity}`,
    max_activations && ` · ${words.seatCount(max_activations)}`,
    valid_days && ` · ${words.validDays(valid_days)}`,
  ]
    .filter(Boolean)
    .join('');
}
