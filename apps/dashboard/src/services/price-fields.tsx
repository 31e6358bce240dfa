import type { ReactNode } from 'react';
import { isCurrency } from '#libs/money';
import type { Schemas } from '#libs/sdk/api-types';
import { newIdempotencyKey, toMajorUnits } from '#libs/web';
import { Field, Select } from '../ui/fields.js';
import { amountOf } from '../ui/form.js';
import { methodsFor } from './payment-methods.js';

type Plan = Schemas['SubscriptionPlan'];

const INTERVALS = {
  once: 'Once',
  daily: 'Daily',
  weekly: 'Weekly',
  monthly: 'Monthly',
  yearly: 'Yearly',
};
const COMMON_CURRENCIES = ['CNY', 'THB', 'USD', 'EUR', 'HKD', 'JPY', 'SGD'];

export interface PriceRow {
  /** Its `plan_id` if it is a plan. */
  id: string;
  /** Its `id` if it is paid once. They differ, so that nobody who chose to pay once is subscribed. */
  priceId: string;
  label: string;
  amount: string;
  currency: string;
  interval: string;
  features?: string[];
}

function blankRow(currency = 'CNY'): PriceRow {
  const random = newIdempotencyKey().slice(0, 8);
  return {
    id: `plan_${random}`,
    priceId: `price_${random}`,
    label: '',
    amount: '',
    currency,
    interval: 'once',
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
      ...(price.id && { priceId: price.id }),
      label: price.label ?? '',
    })),
    ...subscription.map((plan) => ({
      ...rowOf(plan),
      id: plan.plan_id,
      label: plan.name,
      interval: plan.interval,
      features: plan.features,
    })),
  ];
}

export function pricingFrom(
  rows: PriceRow[],
  service: Schemas['ServiceView'] | undefined,
): Pick<Schemas['SaveServiceRequest'], 'pricing' | 'payment_methods'> {
  const priced = rows.map((row) => {
    if (!isCurrency(row.currency))
      throw new Error(`${row.currency} is not a currency code, such as CNY or THB.`);
    return { row, amount: amountOf(row.amount, row.currency).value, currency: row.currency };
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
    .map(({ row: { id, label, interval, features }, ...price }) => ({
      ...price,
      plan_id: id,
      name: label.trim() || INTERVALS[interval as Plan['interval']],
      interval: interval as Plan['interval'],
      features,
    }));
  const pricing = { one_time, subscription };
  return { pricing, payment_methods: methodsFor(pricing, service) };
}

export function PriceFields({
  rows,
  onChange,
}: {
  rows: PriceRow[];
  onChange: (rows: PriceRow[]) => void;
}): ReactNode {
  return (
    <>
      {rows.map((row, at) => {
        const change = (more: Partial<PriceRow>): void =>
          onChange(rows.with(at, { ...row, ...more }));
        return (
          <div key={row.id} className="row fields" role="group" aria-label={`Offer ${at + 1}`}>
            <Field
              label="Price"
              inputMode="decimal"
              value={row.amount}
              onChange={({ target }) => change({ amount: target.value })}
              required
            />
            <Field
              label="Currency"
              list="currencies"
              pattern="[A-Z]{3}"
              value={row.currency}
              onChange={({ target }) => change({ currency: target.value.toUpperCase() })}
              required
            />
            <Select
              label="Paid"
              options={INTERVALS}
              value={row.interval}
              onChange={({ target }) => change({ interval: target.value })}
            />
            <Field
              label="Label (optional)"
              maxLength={200}
              value={row.label}
              onChange={({ target }) => change({ label: target.value })}
            />
            {rows.length > 1 && (
              <button type="button" onClick={() => onChange(rows.toSpliced(at, 1))}>
                Remove
              </button>
            )}
          </div>
        );
      })}
      <div>
        <button type="button" onClick={() => onChange([...rows, blankRow(rows[0]?.currency)])}>
          Add an offer
        </button>
      </div>
      <datalist id="currencies">
        {COMMON_CURRENCIES.map((code) => (
          <option key={code} value={code} />
        ))}
      </datalist>
    </>
  );
}
