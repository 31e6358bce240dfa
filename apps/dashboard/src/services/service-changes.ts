import type { Schemas } from '#libs/sdk/api-types';
import { LANGUAGE } from '../ui/language.js';
import { goodsDraftOf, goodsFrom } from './bundles/goods-draft.js';
import {
  areGoodsChanged,
  isSame,
  mergeGoods,
  type ServiceGoods,
  withGoods,
} from './bundles/service-goods.js';
import { WORDS } from './editor-wording.js';
import { priceRowsOf, pricingFrom } from './price-rows.js';

type View = Schemas['ServiceView'];
type Request = Schemas['SaveServiceRequest'];
type Part = keyof typeof WORDS.parts;

/** What the form holds. Goods stand apart from prices, so that a change to one leaves the other. */
export interface Terms extends Omit<Request, 'fulfillment'> {
  pricing: View['pricing'];
  goods: ServiceGoods;
}

/** The parts of the form that are saved whole, each with its fields. */
const PARTS: Record<Part, (keyof Terms)[]> = {
  name: ['name'],
  description: ['description'],
  goods: ['goods'],
  prices: ['pricing', 'payment_methods'],
  wallets: ['accepted_channels'],
  webhook: ['endpoint'],
  settlement: ['settlement_currency'],
  tags: ['tags'],
  email: ['collect_email'],
  reissues: ['reissues'],
  cover: ['cover_id'],
  maxQuantity: ['max_quantity'],
  listed: ['listed'],
};

/** What the form holds for that service if nothing is touched. */
function termsOf(service: View): Terms {
  const { name, description, accepted_channels, settlement_currency, endpoint, tags } = service;
  const { collect_email, reissues, listed, cover_id = '', max_quantity } = service;
  const rows = priceRowsOf(service);
  return {
    ...pricingFrom(rows, service),
    goods: goodsFrom(goodsDraftOf(service), rows),
    ...{ name, description, accepted_channels, settlement_currency, endpoint, tags },
    ...{ collect_email, reissues, listed, cover_id, max_quantity },
  };
}

export function requestOf({ goods, ...terms }: Terms): Request {
  return { ...terms, ...withGoods(terms.pricing, goods) };
}

export function isSaved(request: Request, service: View): boolean {
  const saved = requestOf(termsOf(service));
  return (Object.keys(saved) as (keyof Request)[]).every((field) =>
    isSame(saved[field], request[field]),
  );
}

function changedParts(service: View, terms: Terms): Part[] {
  const before = termsOf(service);
  const differs = (field: keyof Terms): boolean =>
    field === 'goods'
      ? areGoodsChanged(before.goods, terms.goods)
      : !isSame(before[field], terms[field]);
  return (Object.keys(PARTS) as Part[]).filter((part) => PARTS[part].some(differs));
}

/** The latest version, with only what was changed since the form was opened. */
export function mergeOnto(latest: View, opened: View, terms: Terms): Terms {
  const theirs = termsOf(latest);
  const fields = changedParts(opened, terms).flatMap((part) => PARTS[part]);
  return {
    ...theirs,
    ...Object.fromEntries(fields.map((field) => [field, terms[field]])),
    goods: mergeGoods(termsOf(opened).goods, terms.goods, theirs.goods),
  };
}

export function conflictText(opened: View, latest: View, terms: Terms): string {
  const theirs = changedParts(opened, termsOf(latest));
  const both = changedParts(opened, terms).filter((part) => theirs.includes(part));
  const listOf = (parts: Part[]): string =>
    new Intl.ListFormat(LANGUAGE).format(parts.map((part) => WORDS.parts[part]));
  return WORDS.conflict(listOf(theirs), listOf(both));
}
