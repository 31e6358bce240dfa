import type { ListedPrice } from '#libs/contracts';
import { invalidField, Refusal } from '#libs/kernel';
import { describeMoney, isSameAmount, type Money } from '#libs/money';

interface PriceChoice {
  price_id?: string;
  plan_id?: string;
  price_index?: number;
  expected_amount?: Money;
}

/** The price that the request names among those, unless it is no longer what the buyer saw. */
export function chosenPrice(prices: ListedPrice[], choice: PriceChoice): ListedPrice {
  const { price_id, plan_id, expected_amount: expected } = choice;
  if (price_id !== undefined && plan_id !== undefined && price_id !== plan_id) {
    throw invalidField('price_id', 'differs from plan_id; send one of them');
  }
  const price = findPrice(prices, choice);
  if (!price) throw missing(prices, choice);
  const { id, amount } = price;
  if (!expected || isSameAmount(expected, amount)) return price;
  throw new Refusal(
    'price_changed',
    `The price is now ${describeMoney(amount)}, and expected_amount is ${describeMoney(expected)}.`,
    { field: 'expected_amount', price_id: id, current_amount: { ...amount } },
  );
}

export function findPrice(
  prices: ListedPrice[],
  { price_id, plan_id, price_index = 0 }: PriceChoice,
): ListedPrice | undefined {
  if (plan_id !== undefined) return prices.find(({ plan }) => plan?.planId === plan_id);
  if (price_id !== undefined) return prices.find(({ id }) => id === price_id);
  return prices.filter(({ plan }) => !plan)[price_index];
}

/** A price id or an expected amount shows that the buyer has seen a price, which is now gone. */
function missing(prices: ListedPrice[], choice: PriceChoice): Refusal {
  const { price_id, plan_id, expected_amount } = choice;
  const idsOf = (some: ListedPrice[]): string =>
    some.map(({ id }) => id).join(', ') || 'it has none';
  const plans = prices.filter(({ plan }) => plan);
  const [field, problem] =
    plan_id !== undefined
      ? ['plan_id', `must be one of the service's plans: ${idsOf(plans)}`]
      : price_id !== undefined
        ? [
            'price_id',
            `must be one of the service's prices that this route sells: ${idsOf(prices)}`,
          ]
        : [
            'price_index',
            `must name one of the service's ${prices.length - plans.length} one-time prices, counting from 0`,
          ];
  if (price_id === undefined && !expected_amount) return invalidField(field, problem);
  return new Refusal('price_changed', `That price is not on sale: ${field} ${problem}.`, { field });
}
