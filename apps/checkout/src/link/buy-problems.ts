import type { ApiError } from '#libs/web';
import type { Offer } from '../gateway/api.js';
import type { Language } from '../ui/language.js';
import { problemText } from '../ui/outcome.js';

export function priceChange(
  seen: Offer,
  offer: Offer,
  { words, money, per }: Language,
): string | undefined {
  if (seen.price_id !== offer.price_id) return words.priceChanged;
  const terms = ({ amount, interval }: Offer): string =>
    interval ? `${money(amount)} ${per(interval)}` : money(amount);
  return terms(seen) === terms(offer) ? undefined : words.priceNow(terms(seen), terms(offer));
}

export function refusalText(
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
