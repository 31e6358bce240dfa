import { type OneTimePrice, withPriceIds } from '#libs/contracts';

/** Ways to match a new price with an earlier one, the surest first. */
const MATCH_KEYS: ((price: OneTimePrice) => string | undefined)[] = [
  ({ amount, currency, label }) => JSON.stringify([amount, currency, label]),
  ({ label }) => label,
  ({ amount, currency }) => `${amount} ${currency}`,
  ({ label }) => (label === undefined ? 'unlabelled' : undefined),
];

/**
 * Gives each price that came without an id the id of the earlier price that it stands for, or else a
 * new one. In doubt it is a new one: a buyer who holds the old id is then told that the price changed.
 */
export function keepPriceIds(
  earlier: OneTimePrice[],
  given: OneTimePrice[],
  revision: number,
): OneTimePrice[] {
  const known = withPriceIds(earlier);
  const prices = given.map((price) => ({ ...price }));
  for (const [rank, keyOf] of MATCH_KEYS.entries()) {
    const unclaimed = known.filter(({ id }) => !prices.some((price) => price.id === id));
    const candidates = Map.groupBy(unclaimed, keyOf);
    const unnamed = prices.filter(({ id }) => id === undefined);
    for (const [key, alike] of Map.groupBy(unnamed, keyOf)) {
      const matches = (key !== undefined && candidates.get(key)) || [];
      // Identical prices can stand for each other. Others pair off in order, if none is left over.
      if (rank > 0 && matches.length !== alike.length) continue;
      for (const [at, price] of alike.entries()) price.id = matches[at]?.id;
    }
  }
  return withPriceIds(prices, revision);
}
