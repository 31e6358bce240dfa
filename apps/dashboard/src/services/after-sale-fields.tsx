import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Field, Select } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { WORDS } from './editor-wording.js';

type Terms = Pick<Schemas['ServiceView'], 'collect_email' | 'reissues'>;

const DEFAULTS: Terms = { collect_email: 'optional', reissues: 3 };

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
        label={WORDS.email}
        hint={WORDS.emailHint}
        name="collect_email"
        options={WORDS.emailChoices}
        defaultValue={service.collect_email}
      />
      <Field
        label={WORDS.reissues}
        hint={WORDS.reissuesHint}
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
