import type { Schemas } from '#libs/sdk/api-types';
import { fulfillmentFrom, goodsDraftOf } from './goods-fields.js';
import { priceRowsOf, pricingFrom } from './price-fields.js';

type View = Schemas['ServiceView'];

export type Terms = Schemas['SaveServiceRequest'];

/** The parts of the form that are saved whole, each with its fields. */
const PARTS: Record<string, (keyof Terms)[]> = {
  name: ['name'],
  description: ['description'],
  goods: ['fulfillment'],
  prices: ['pricing', 'payment_methods'],
  wallets: ['accepted_channels'],
  'webhook URL': ['endpoint'],
  'settlement currency': ['settlement_currency'],
  tags: ['tags'],
  'e-mail setting': ['collect_email'],
  'allowance of new links': ['reissues'],
};

const LIST = new Intl.ListFormat('en');

/** What the form sends for that service if nothing is touched. */
function termsOf(service: View): Terms {
  const { name, description, accepted_channels, settlement_currency, endpoint, tags } = service;
  return {
    ...pricingFrom(priceRowsOf(service), service),
    fulfillment: fulfillmentFrom(goodsDraftOf(service)),
    ...{ name, description, accepted_channels, settlement_currency, endpoint, tags },
    collect_email: service.collect_email,
    reissues: service.reissues,
  };
}

export function changedParts(service: View, terms: Terms): string[] {
  const before = termsOf(service);
  const differs = (field: keyof Terms): boolean =>
    JSON.stringify(before[field]) !== JSON.stringify(terms[field]);
  return Object.keys(PARTS).filter((part) => PARTS[part]?.some(differs));
}

/** An update keeps what it leaves out, so this leaves others' changes alone. */
export function ownChanges(opened: View, terms: Terms): Terms {
  const fields = changedParts(opened, terms).flatMap((part) => PARTS[part] ?? []);
  return Object.fromEntries(fields.map((field) => [field, terms[field]]));
}

export function conflictText(opened: View, latest: View, terms: Terms): string {
  const theirs = changedParts(opened, termsOf(latest));
  const both = changedParts(opened, terms).filter((part) => theirs.includes(part));
  const what = theirs.length > 0 ? `: its ${LIST.format(theirs)}` : '';
  const clash = both.length > 0 ? ` Your changes would replace the new ${LIST.format(both)}.` : '';
  return `This service was changed elsewhere after you opened it${what}. Nothing was saved, and what you typed is still here.${clash}`;
}
