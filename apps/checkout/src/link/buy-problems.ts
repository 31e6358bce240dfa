import { ApiError } from '#libs/web';
import type { Choice, Offer } from '../gateway/api.js';
import type { Language } from '../ui/language.js';
import { problemText } from '../ui/outcome.js';
import type { Purchasing } from './purchasing.js';
import { couponProblemOf, type Total } from './total.js';

interface FormState {
  seen: Offer;
  offer: Offer;
  choice: Choice;
  total: Total;
  purchase: Purchasing;
}

/** What stands above the pay button. A field says for itself what is wrong with it. */
export function buyProblems(state: FormState, language: Language): string[] {
  const { seen, offer, choice, total, purchase } = state;
  const { words, money } = language;
  const { refusal, rise } = purchase;
  const change = priceChange(seen, offer, language);
  const isAboutThis =
    refusal !== undefined &&
    refusal.choice.channel === choice.channel &&
    refusal.choice.quantity === choice.quantity &&
    refusal.choice.coupon === choice.coupon;
  const error = total.error ?? (isAboutThis ? refusal.error : undefined);
  const isExplained =
    error !== undefined &&
    ((change !== undefined && error.code === 'price_changed') ||
      error.details.field === 'payer.email' ||
      (couponProblemOf(error) && (!total.isCurrent || total.couponProblem)));
  const hasNoWallet = total.isCurrent && total.amount.value > 0 && total.channels.length === 0;
  return [
    change,
    rise && words.totalNow(money(rise.was), money(rise.now)),
    hasNoWallet && words.noWalletForTotal,
    error && !isExplained && refusalText(error, choice, total.channels, language),
  ].filter((text) => typeof text === 'string');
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

export function refusalText(
  error: ApiError,
  { quantity, channel = '' }: Pick<Choice, 'quantity' | 'channel'>,
  channels: string[],
  language: Language,
): string {
  const { words } = language;
  const couponProblem = couponProblemOf(error);
  if (couponProblem) return words.couponProblems[couponProblem];
  switch (error.code) {
    case 'price_changed':
      return words.priceChanged;
    case 'goods_changed':
      return words.goodsChanged;
    case 'limit_reached':
      return words.holdLimit;
    case 'goods_unavailable':
      return words.pausedForRepair.title;
    case 'taken_down':
      return words.noLongerSold.title;
    case 'out_of_stock':
      return quantity > 1 ? words.tooFewFree : words.allHeld;
    default:
      return walletProblem(error, channel, channels, language);
  }
}

/** Why that one of the `channels` gave no code. */
export function walletProblem(
  error: Error,
  channel: string,
  channels: string[],
  { words, wallet, anyOf }: Language,
): string {
  if (!(error instanceof ApiError)) return problemText(error, words);
  switch (error.code) {
    case 'channel_unavailable': {
      const up = (error.details.alternatives ?? []) as string[];
      const others = channels.filter((one) => up.includes(one)).map(wallet);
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
