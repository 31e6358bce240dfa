import {
  allBlocksOf,
  BLANK_TERMS,
  type Manifest,
  type OneTimePrice,
  type Promised,
  promisedBy,
  revisionOf,
  type ServiceTerms,
  withPriceIds,
} from '#libs/contracts';
import { Refusal } from '#libs/kernel';
import { keepPriceIds } from './price-ids.js';

const PAYMENT_METHODS = ['one_time', 'cumulative', 'subscription'] as const;
/** Each update stores them all in one event. */
const MAX_BLOCKS_KIB = 256;

/** What a request says. Whatever is undefined keeps its value. */
export interface Changes extends Partial<
  Omit<ServiceTerms, 'paymentMethods' | 'fulfillment' | 'maxQuantity'>
> {
  /** Null removes it. */
  maxQuantity?: number | null;
  /** Null removes it. */
  fulfillment?: ServiceTerms['fulfillment'] | null;
  methods?: Partial<Record<(typeof PAYMENT_METHODS)[number], boolean>>;
  /** The revision that the changes were made to. */
  expectedRevision?: number;
}

/** The terms that result, refused unless they are complete and agree with each other. */
export function mergeTerms(current: Manifest | undefined, changes: Changes): ServiceTerms {
  checkRevision(current, changes);
  const base = current ?? { ...BLANK_TERMS, paymentMethods: changes.methods ? [] : ['one_time'] };
  const terms: ServiceTerms = {
    name: changes.name ?? base.name,
    description: changes.description ?? base.description,
    paymentMethods: PAYMENT_METHODS.filter(
      (method) => changes.methods?.[method] ?? base.paymentMethods.includes(method),
    ),
    oneTimePrices: keepPriceIds(
      base.oneTimePrices,
      changes.oneTimePrices ?? base.oneTimePrices,
      revisionOf(current) + 1,
    ).map((price) => withBundle(price, promisedBy(base, price.id))),
    cumulativePrices: changes.cumulativePrices ?? base.cumulativePrices,
    plans: (changes.plans ?? base.plans).map((plan) =>
      withBundle(plan, promisedBy(base, plan.planId)),
    ),
    acceptedChannels: changes.acceptedChannels ?? base.acceptedChannels,
    qrMode: changes.qrMode ?? base.qrMode,
    settlementCurrency: changes.settlementCurrency ?? base.settlementCurrency,
    sealedEndpoint: changes.sealedEndpoint ?? base.sealedEndpoint,
    tags: changes.tags ?? base.tags,
    collectEmail: changes.collectEmail ?? current?.collectEmail,
    reissues: changes.reissues ?? current?.reissues,
    maxQuantity:
      changes.maxQuantity === null ? undefined : (changes.maxQuantity ?? current?.maxQuantity),
    listed: changes.listed ?? current?.listed,
    coverId: changes.coverId ?? current?.coverId,
    fulfillment:
      changes.fulfillment === null ? undefined : (changes.fulfillment ?? base.fulfillment),
  };
  checkRequired(terms);
  const blocks = allBlocksOf(terms);
  if (!current && blocks.length === 0 && changes.sealedEndpoint === undefined) {
    refuse('endpoint', 'is required, since this request makes a new service with no fulfillment');
  }
  checkPricing(terms);
  checkNoGoodsLost(base.oneTimePrices, changes.oneTimePrices, terms.oneTimePrices);
  if (Buffer.byteLength(JSON.stringify(blocks)) > MAX_BLOCKS_KIB * 1024) {
    refuse('pricing', `must have fulfillments of at most ${MAX_BLOCKS_KIB} KiB in all`);
  }
  return terms;
}

/** A price that says nothing of its goods keeps them, so that no edit of an amount stops their delivery. */
function withBundle<Price extends Promised>(price: Price, earlier: Promised): Price {
  const { bundle = earlier.bundle } = price;
  return { ...price, bundle: bundle?.blocks.length ? bundle : undefined };
}

/** A new price with no id may be an edit of one that has gone, and would be sold without its goods. */
function checkNoGoodsLost(
  earlier: OneTimePrice[],
  given: OneTimePrice[] | undefined,
  merged: OneTimePrice[],
): void {
  const gone = earlier.find(({ id, bundle }) => bundle && !merged.some((price) => price.id === id));
  const knownIds = withPriceIds(earlier).map(({ id }) => id);
  const at = (given ?? []).findIndex(
    ({ id, bundle }, at) => !id && !bundle && !knownIds.includes(merged[at]?.id ?? ''),
  );
  if (!gone || at < 0) return;
  refuse(
    `pricing.one_time.${at}.id`,
    `is required, since the price ${gone.id} has fulfillments and would be removed. Send that id to keep them, or send fulfillments`,
  );
}

function checkRevision(current: Manifest | undefined, { expectedRevision }: Changes): void {
  const revision = revisionOf(current);
  if (expectedRevision === undefined || expectedRevision === revision) return;
  const found = current ? `the service is at revision ${revision}` : 'no service has this name';
  throw new Refusal(
    'revision_conflict',
    `expected_revision is ${expectedRevision}, but ${found}. Read the service again, and make your changes to that.`,
    { field: 'expected_revision', ...(current && { current_revision: revision }) },
  );
}

function checkRequired(terms: ServiceTerms): void {
  const required = {
    name: terms.name,
    accepted_channels: terms.acceptedChannels,
    settlement_currency: terms.settlementCurrency,
  };
  for (const [field, value] of Object.entries(required)) {
    if (value.length === 0) refuse(field, 'is required, since this request makes a new service');
  }
}

function checkPricing(terms: ServiceTerms): void {
  const { paymentMethods, oneTimePrices, cumulativePrices, plans } = terms;
  const listedIds = [...oneTimePrices.map(({ id }) => id), ...plans.map(({ planId }) => planId)];
  if (paymentMethods.length === 0) refuse('payment_methods', 'must enable at least one');
  if (paymentMethods.includes('subscription') && plans.length === 0) {
    refuse('pricing.subscription', 'must list a plan, since payment_methods enables subscription');
  }
  if (hasRepeats(plans.map(({ planId }) => planId))) {
    refuse('pricing.subscription', 'must not repeat a plan_id');
  }
  if (hasRepeats(listedIds)) {
    refuse('pricing.one_time', 'must not repeat an id, or use that of a plan');
  }
  if (paymentMethods.includes('cumulative') && cumulativePrices.length === 0) {
    refuse('pricing.cumulative', 'must list a price, since payment_methods enables cumulative');
  }
  if (hasRepeats(cumulativePrices.map(({ unit, currency }) => `${currency} ${unit}`))) {
    refuse('pricing.cumulative', 'must not price a unit twice in one currency');
  }
  if (terms.qrMode !== 'static') return;
  if (!paymentMethods.includes('one_time')) {
    refuse('payment_methods', 'must enable one_time, since qr_mode is static');
  }
  if (oneTimePrices.length !== 1) {
    refuse('pricing.one_time', 'must list exactly one price, since qr_mode is static');
  }
}

function hasRepeats(values: unknown[]): boolean {
  return new Set(values).size < values.length;
}

function refuse(field: string, problem: string): never {
  throw new Refusal('invalid_request', `${field} ${problem}.`, { field });
}
