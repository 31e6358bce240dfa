import type { ReactNode } from 'react';
import { Button } from '../ui/button.js';
import { Field, Select } from '../ui/fields.js';
import { WORDS } from './editor-wording.js';
import { blankRow, pathOf, type PriceRow } from './price-rows.js';

const COMMON_CURRENCIES = ['CNY', 'THB', 'USD', 'EUR', 'HKD', 'JPY', 'SGD'];

export function PriceFields({
  rows,
  onChange,
  goodsOf,
}: {
  rows: PriceRow[];
  onChange: (rows: PriceRow[]) => void;
  /** The fields for an offer's own goods. */
  goodsOf: (row: PriceRow) => ReactNode;
}): ReactNode {
  return (
    <>
      {rows.map((row, at) => {
        const change = (more: Partial<PriceRow>): void =>
          onChange(rows.with(at, { ...row, ...more }));
        const path = pathOf(row, rows);
        const isPlan = row.interval !== 'once';
        return (
          <div key={row.key} className="row fields" role="group" aria-label={WORDS.offer(at + 1)}>
            <Field
              label={WORDS.price}
              field={`${path}.amount`}
              inputMode="decimal"
              value={row.amount}
              onChange={({ target }) => change({ amount: target.value })}
              required
            />
            <Field
              label={WORDS.currency}
              field={`${path}.currency`}
              list="currencies"
              value={row.currency}
              onChange={({ target }) => change({ currency: target.value.toUpperCase() })}
              required
            />
            <Select
              label={WORDS.paid}
              options={WORDS.intervals}
              value={row.interval}
              onChange={({ target }) => change({ interval: target.value })}
            />
            {isPlan && (
              <Field
                label={WORDS.trialDays}
                field={`${path}.trial_days`}
                type="number"
                min={0}
                max={365}
                placeholder={WORDS.noTrial}
                value={row.trialDays}
                onChange={({ target }) => change({ trialDays: target.value })}
              />
            )}
            <Field
              label={WORDS.label}
              field={`${path}.${isPlan ? 'name' : 'label'}`}
              maxLength={200}
              value={row.label}
              onChange={({ target }) => change({ label: target.value })}
            />
            {rows.length > 1 && (
              <Button onClick={() => onChange(rows.toSpliced(at, 1))}>{WORDS.remove}</Button>
            )}
            {goodsOf(row)}
          </div>
        );
      })}
      <div>
        <button type="button" onClick={() => onChange([...rows, blankRow(rows[0]?.currency)])}>
          {WORDS.addOffer}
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
