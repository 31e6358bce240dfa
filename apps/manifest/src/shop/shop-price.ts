import type { ListedPrice } from '#libs/contracts';
import type { ShopPriceView } from '#libs/domain/directory';
import { isSameAmount } from '#libs/money';

/** Amounts in different currencies do not compare, so the first price chooses the currency. */
export function lowestPrice(prices: ListedPrice[]): ShopPriceView | undefined {
  const [lowest] = prices
    .filter(({ amount }) => amount.currency === prices[0]?.amount.currency)
    .sort((one, other) => one.amount.value - other.amount.value);
  return (
    lowest && {
      ...lowest.amount,
      interval: lowest.plan?.interval ?? null,
      from: prices.some(({ amount }) => !isSameAmount(amount, lowest.amount)),
    }
  );
}
