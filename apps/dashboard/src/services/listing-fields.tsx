import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { ImageField } from '../shop/image-field.js';
import { Check, Field, FieldGroup } from '../ui/fields.js';
import type { FormValues } from '../ui/form.js';
import { WORDS } from './editor-wording.js';

type View = Schemas['ServiceView'];

export function listingFrom(
  { text }: FormValues,
  coverId: string,
): Pick<Schemas['SaveServiceRequest'], 'listed' | 'cover_id' | 'max_quantity'> {
  return {
    listed: text('listed') !== undefined,
    cover_id: coverId,
    max_quantity: Number(text('max_quantity')) || 'auto',
  };
}

export function ListingFields({
  service,
  coverId,
  onCover,
}: {
  service?: View;
  coverId: string;
  onCover: (id: string) => void;
}): ReactNode {
  return (
    <div className="stack">
      <ImageField label={WORDS.cover} field="cover_id" value={coverId} onChange={onCover} />
      <Field
        label={WORDS.maxQuantity}
        hint={WORDS.maxQuantityHint}
        name="max_quantity"
        type="number"
        min={1}
        max={100}
        defaultValue={service?.max_quantity === 'auto' ? '' : service?.max_quantity}
      />
      <FieldGroup label={WORDS.visibility} hint={WORDS.listedHint} field="listed">
        <Check label={WORDS.listed} name="listed" defaultChecked={service?.listed ?? true} />
      </FieldGroup>
    </div>
  );
}
