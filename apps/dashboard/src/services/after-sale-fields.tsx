import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';

type Terms = Pick<Schemas['ServiceView'], 'collect_email' | 'reissues'>;

const DEFAULTS: Terms = { collect_email: 'optional', reissues: 3 };

export const EMAIL_CHOICES: Record<Terms['collect_email'], string> = {
  required: 'Required',
  optional: 'Optional',
  off: 'Not asked for',
};

export function afterSaleFrom({ text }: FormValues): Terms {
  return {
    collect_email: text('collect_email') as Terms['collect_email'],
    reissues: Number(text('reissues')),
  };
}

export function AfterSaleFields({ service = DEFAULTS }: { service?: Terms }): ReactNode {
  return (
    <div className="row fields">
      <Select
        label="Buyer's e-mail address"
        hint="A buyer who gives one gets a receipt, and can find the purchase again."
        name="collect_email"
        options={EMAIL_CHOICES}
        defaultValue={service.collect_email}
      />
      <Field
        label="New links per delivery"
        hint="How many a buyer can get without asking you. You can always reissue one."
        name="reissues"
        type="number"
        min={0}
        max={100}
        defaultValue={service.reissues}
        required
      />
    </div>
  );
}
