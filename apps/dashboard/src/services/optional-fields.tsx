import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Field } from '../ui/fields.js';
import { WORDS } from './editor-wording.js';

type View = Schemas['ServiceView'];

/** A tag that came through the API may hold a comma, so an untouched list is not split anew. */
export function tagsFrom(text: string | undefined, service: View | undefined): string[] {
  if (service && text === service.tags.join(', ')) return service.tags;
  return text?.split(/\s*[,，]\s*/).filter(Boolean) ?? [];
}

export function OptionalFields({ service }: { service?: View }): ReactNode {
  return (
    <div className="stack">
      <Field
        label={WORDS.webhook}
        hint={WORDS.webhookHint}
        name="endpoint"
        type="url"
        defaultValue={service?.endpoint === 'none' ? '' : service?.endpoint}
      />
      <div className="row fields">
        <Field
          label={WORDS.settlement}
          hint={WORDS.settlementHint}
          name="settlement"
          field="settlement_currency"
          defaultValue={service?.settlement_currency}
          list="currencies"
        />
        <Field
          label={WORDS.tags}
          hint={WORDS.tagsHint}
          name="tags"
          defaultValue={service?.tags.join(', ')}
        />
      </div>
    </div>
  );
}
