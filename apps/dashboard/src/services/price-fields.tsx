import type { ReactNode } from 'react';
import { isCurrency } from '#libs/money';
import type { Schemas } from '#libs/sdk/api-types';
import { newIdempotencyKey, toMajorUnits } from '#libs/web';
import { Button } from '../ui/button.js';
import { FieldError } from '../ui/errors.js';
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
  /** Of a plan. Empty for no trial. */
  trialDays: string;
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
      ...(price.id && { priceId: price.id }),
      label: price.label ?? '',
    })),
    ...subscription.map((plan) => ({
      ...rowOf(plan),
      id: plan.plan_id,
      label: plan.name,
      interval: plan.interval,
      trialDays: String(plan.trial_days ?? ''),
      features: plan.features,
    })),
  ];
}

/** Where the row is in the request, which lists one-time prices and plans apart. */
function pathOf(row: PriceRow, rows: PriceRow[]): string {
  const listOf = ({ interval }: PriceRow): string =>
    interval === 'once' ? 'one_time' : 'subscription';
  const at = rows.filter((other) => listOf(other) === listOf(row)).indexOf(row);
  return `pricing.${listOf(row)}.${at}`;
}

export function pricingFrom(
  rows: PriceRow[],
  service: Schemas['ServiceView'] | undefined,
): Pick<Schemas['SaveServiceRequest'], 'pricing' | 'payment_methods'> {
  const priced = rows.map((row) => {
    const { currency } = row;
    const path = pathOf(row, rows);
    if (!isCurrency(currency)) {
      throw new FieldError(
        `${path}.currency`,
        `${currency} is not a currency code, such as CNY or THB.`,
      );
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
      name: label.trim() || INTERVALS[interval as Plan['interval']],
      interval: interval as Plan['interval'],
      features,
      trial_days: Number(trialDays) || undefined,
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
        const path = pathOf(row, rows);
        const isPlan = row.interval !== 'once';
        return (
          <div key={row.id} className="row fields" role="group" aria-label={`Offer ${at + 1}`}>
            <Field
              label="Price"
              field={`${path}.amount`}
              inputMode="decimal"
              value={row.amount}
              onChange={({ target }) => change({ amount: target.value })}
              required
            />
            <Field
              label="Currency"
              field={`${path}.currency`}
              list="currencies"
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
            {isPlan && (
              <Field
                label="Free trial days"
                field={`${path}.trial_days`}
                type="number"
                min={0}
                max={365}
                placeholder="None"
                value={row.trialDays}
                onChange={({ target }) => change({ trialDays: target.value })}
              />
            )}
            <Field
              label="Label (optional)"
              field={`${path}.${isPlan ? 'name' : 'label'}`}
              maxLength={200}
              value={row.label}
              onChange={({ target }) => change({ label: target.value })}
            />
            {rows.length > 1 && (
              <Button onClick={() => onChange(rows.toSpliced(at, 1))}>Remove</Button>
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
