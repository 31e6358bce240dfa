import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Field } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { TERMS } from '../ui/terms.js';
import { WORDS } from './wording.js';

const DEFAULT_THRESHOLD = 10;

export function PoolFields({ of: pool }: { of?: Schemas['KeyPoolView'] }): ReactNode {
  return (
    <>
      <Field
        label={TERMS.name}
        hint={WORDS.nameHint}
        name="name"
        required
        maxLength={200}
        defaultValue={pool?.name}
      />
      <Field
        label={WORDS.threshold}
        hint={WORDS.thresholdHint}
        name="low_stock_threshold"
        type="number"
        required
        min={0}
        defaultValue={pool?.low_stock_threshold ?? DEFAULT_THRESHOLD}
      />
    </>
  );
}

export function poolOf({ text }: FormValues): object {
  return { name: text('name') ?? '', low_stock_threshold: Number(text('low_stock_threshold')) };
}
