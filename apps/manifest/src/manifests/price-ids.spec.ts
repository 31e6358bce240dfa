import { expect, it } from 'vitest';
import { withPriceIds } from '#libs/contracts';
import { keepPriceIds } from './price-ids.js';

/** `a=10 Small` has the id a, the amount 10 and the label Small. */
const prices = (list: string) =>
  list.split(', ').map((text) => {
    const [, id, amount, label] = /^(?:(\w+)=)?(\d+)(?: (\w+))?$/.exec(text)!;
    return { id, amount: Number(amount), currency: 'CNY', label };
  });

it.each([
  ['reordered', 'a=10, b=500', '500, 10', 'b a'],
  ['repriced and reordered', 'a=10 Small, b=500 Large', '600 Large, 12 Small', 'b a'],
  ['that swap amounts', 'a=10 Small, b=500 Large', '500 Small, 10 Large', 'a b'],
  ['relabelled', 'a=10 Small, b=500 Large', '500 Big', 'b'],
  ['repriced without labels', 'a=10, b=20', '15, 25', 'a b'],
  ['identical', 'a=10, b=10', '10, 10, 10', 'a b new'],
  ['that could be either', 'a=10, b=20', '25', 'new'],
  ['replaced', 'a=10 Small', '500 Large', 'new'],
  ['named by the merchant', 'a=10, b=20', '10 Other, a=30, c=20', 'new a c'],
])('follows prices %s', (_, earlier, given, expected) => {
  const ids = keepPriceIds(prices(earlier), prices(given), 2).map(({ id }) => id!);
  expect(ids.map((id) => id.replace(/^price_\w{12}$/, 'new')).join(' ')).toBe(expected);
});

it('gives the prices of release 0.1.0 the same ids for good', () => {
  const stored = prices('10 Small, 10 Small, 500');
  const [first, twin, large] = withPriceIds(stored).map(({ id }) => id);
  expect([first, twin, large]).toMatchInlineSnapshot(`
    [
      "price_1a27f159ac28",
      "price_70f51293507f",
      "price_7fa8c54b2f7f",
    ]
  `);
  const edited = keepPriceIds(stored, prices('600, 10 Small, 10 Small'), 2);
  expect(edited.map(({ id }) => id)).toEqual([large, first, twin]);
});

it('does not give a new price the id that an earlier one had at its amount', () => {
  const [original] = keepPriceIds([], prices('10 Small'), 1);
  const repriced = keepPriceIds([original!], prices('20 Small'), 2);
  const replaced = keepPriceIds(repriced, prices('500 Large'), 3);
  expect(keepPriceIds(replaced, prices('500 Large, 10 Small'), 4)[1]!.id).not.toBe(original!.id);
});
