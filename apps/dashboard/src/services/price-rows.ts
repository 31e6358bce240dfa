import { isCurrency } from '#libs/money';
import type { Schemas } from '#libs/sdk/api-types';
import { newIdempotencyKey, toMajorUnits } from '#libs/web';
import { FieldError, withFieldNames } from '../ui/errors.js';
import { amountOf } from '../ui/form.js';
import { WORDS } from './editor-wording.js';
import { methodsFor } from './payment-methods.js';

type Plan = Schemas['SubscriptionPlan'];
type Pricing = Schemas['ServiceView']['pricing'];

export interface PriceRow {
  /** The id that it was listed under. It stays when the row turns from a price into a plan. */
  key: string;
  /** Its `plan_id` if it is a plan. */
  id: string;
  /** Its `id` if it is paid once. They differ, so that nobody who chose to pay once is subscribed. */
  priceId: string;
  label: string;
  amount: string;
  currency: string;
  interval: string;
  /** Of a plan. Empty for no trial. */
  trialDays: string;
  features?: string[];
}

export function blankRow(currency = 'CNY'): PriceRow {
  const random = newIdempotencyKey().slice(0, 8);
  return {
    key: random,
    id: `plan_${random}`,
    priceId: `price_${random}`,
    label: '',
    amount: '',
    currency,
    interval: 'once',
    trialDays: '',
  };
}

export function priceRowsOf(service: Schemas['ServiceView'] | undefined): PriceRow[] {
  if (!service) return [blankRow()];
  const { one_time = [], subscription = [] } = service.pricing;
  const rowOf = ({ amount: value, currency }: { amount: number; currency: string }): PriceRow => ({
    ...blankRow(currency),
    amount: toMajorUnits({ value, currency }),
  });
  return [
    ...one_time.map((price) => ({
      ...rowOf(price),
      ...(price.id && { key: price.id, priceId: price.id }),
      label: price.label ?? '',
    })),
    ...subscription.map((plan) => ({
      ...rowOf(plan),
      key: plan.plan_id,
      id: plan.plan_id,
      label: plan.name,
      interval: plan.interval,
      trialDays: String(plan.trial_days ?? ''),
      features: plan.features,
    })),
  ];
}

export function idOf({ interval, id, priceId }: PriceRow): string {
  return interval === 'once' ? priceId : id;
}

/** Where the row is in the request, which lists one-time prices and plans apart. */
export function pathOf(row: PriceRow, rows: PriceRow[]): string {
  const listOf = ({ interval }: PriceRow): string =>
    interval === 'once' ? 'one_time' : 'subscription';
  const at = rows.filter((other) => listOf(other) === listOf(row)).indexOf(row);
  return `pricing.${listOf(row)}.${at}`;
}

/** A merge may send the offers in another order than the form's, or with some that the form lacks. */
export function atRows(error: unknown, sent: Pricing, rows: PriceRow[]): unknown {
  const ids = new Map<string, string | undefined>([
    ...(sent.one_time ?? []).map(({ id }, at) => [`pricing.one_time.${at}`, id] as const),
    ...(sent.subscription ?? []).map(
      ({ plan_id }, at) => [`pricing.subscription.${at}`, plan_id] as const,
    ),
  ]);
  return withFieldNames(error, (field) =>
    field.replace(/^pricing\.\w+\.\d+/, (path) => {
      const row = rows.find((one) => idOf(one) === ids.get(path));
      return row ? pathOf(row, rows) : 'pricing';
    }),
  );
}

export function pricingFrom(
  rows: PriceRow[],
  service: Schemas['ServiceView'] | undefined,
): Pick<Schemas['ServiceView'], 'pricing' | 'payment_methods'> {
  const priced = rows.map((row) => {
    const { currency } = row;
    const path = pathOf(row, rows);
    if (!isCurrency(currency)) {
      throw new FieldError(`${path}.currency`, WORDS.notCurrency(currency));
    }
    return { row, amount: amountOf(row.amount, currency, `${path}.amount`).value, currency };
  });
  const one_time = priced
    .filter(({ row }) => row.interval === 'once')
    .map(({ row, ...price }) => ({
      ...price,
      id: row.priceId,
      label: row.label.trim() || undefined,
    }));
  const subscription = priced
    .filter(({ row }) => row.interval !== 'once')
    .map(({ row: { id, label, interval, features, trialDays }, ...price }) => ({
      ...price,
      plan_id: id,
      name: label.trim() || WORDS.intervals[interval as Plan['interval']],
      interval: interval as Plan['interval'],
      features,
      trial_days: Number(trialDays) || undefined,
    }));
  const pricing = { one_time, subscription };
  return { pricing, payment_methods: methodsFor(pricing, service) };
}
