import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { areGoodsChanged, deliveredFor, goodsOf, mergeGoods, withGoods } from './service-goods.js';

const [pdf, epub, key] = ['pdf', 'epub', 'key'].map((name) => ({ type: 'license', name }));

function serviceWith(fulfillment: any, ...bundles: any[][]): any {
  const [plan, ...prices] = bundles;
  return {
    fulfillment,
    pricing: {
      one_time: prices.map((fulfillments, at) => ({ id: `p${at}`, fulfillments })),
      subscription: [{ plan_id: 'plan', fulfillments: plan }],
    },
  };
}

const goods = (shared: any[], own: Record<string, any[]>) => ({
  shared,
  own: new Map(Object.entries(own)),
});

const block = fc.constantFrom(pdf, epub, key);
const bundle = fc.array(block, { maxLength: 2 });
const bundles = fc.array(bundle, { minLength: 1, maxLength: 3 });

it('saves an untouched service as it was, however its goods are arranged', () => {
  const property = fc.property(fc.option(block, { nil: undefined }), bundles, (own, each) => {
    const service = serviceWith(own, ...each);
    expect(withGoods(service.pricing, goodsOf(service))).toEqual({
      ...service,
      fulfillment: own ?? { type: 'none' },
    });
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('gives each offer, once saved, what the form showed for it', () => {
  const property = fc.property(bundle, bundle, bundle, (shared, plan, p0) => {
    const shown = goods(shared, { plan, p0 });
    const { fulfillment, pricing } = withGoods(serviceWith(undefined, [], []).pricing, shown);
    const read = goodsOf({ fulfillment: shared[0] && fulfillment, pricing });
    for (const id of ['plan', 'p0'])
      expect(deliveredFor(id, read)).toEqual(deliveredFor(id, shown));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it('shows a bundle that the offers share once', () => {
  expect(goodsOf(serviceWith(pdf, [pdf, epub, key], [pdf, epub], [pdf, epub]))).toEqual(
    goods([pdf, epub], { p0: [], p1: [], plan: [pdf, epub, key] }),
  );
});

it('takes an added or removed offer for no change of goods', () => {
  const before = goods([pdf], { a: [], b: [key] });
  expect(areGoodsChanged(before, goods([pdf], { a: [], c: [epub] }))).toBe(false);
  expect(areGoodsChanged(before, goods([pdf], { a: [], b: [] }))).toBe(true);
});

it('merges offer by offer, and keeps the goods of an offer that only one side has', () => {
  const opened = goods([pdf], { a: [], b: [], gone: [key] });
  const mine = goods([pdf], { a: [key], b: [], gone: [key], mine: [epub] });
  const theirs = goods([pdf, epub], { a: [], b: [epub], theirs: [key] });
  expect(mergeGoods(opened, mine, theirs)).toEqual(
    goods([pdf, epub], { a: [key], b: [epub], gone: [key], mine: [epub], theirs: [key] }),
  );
});
