import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Schemas } from '#libs/sdk/api-types';
import { readAll, useAccount } from '../api/hooks.js';
import { listText, moneyText, numberText } from '../ui/formats.js';
import { WORDS } from './wording.js';

export type View = Schemas['CouponView'];
export type Service = Schemas['ServiceView'];

export function discountText({ amount_off, percent_off = 0 }: View): string {
  return amount_off
    ? WORDS.amountOff(moneyText(amount_off))
    : WORDS.percentOff(numberText(percent_off));
}

export function usedText({ times_redeemed, max_redemptions }: View): string {
  const count = numberText(times_redeemed);
  return max_redemptions ? WORDS.usedOf(count, numberText(max_redemptions)) : count;
}

export function costText({ total_discounts }: View): string {
  return listText(total_discounts.map(moneyText));
}

export function currenciesOf({ pricing }: Service): string[] {
  return [...(pricing.one_time ?? []), ...(pricing.subscription ?? [])].map(
    ({ currency }) => currency,
  );
}

/** All of them, since a form that lacked one would take it off the coupon. */
export function useServices(): UseQueryResult<Service[]> {
  const { api, mode } = useAccount();
  return useQuery({
    queryKey: ['api', mode, '/services', 'all'],
    queryFn: () => readAll<Service>(api, '/services'),
  });
}
