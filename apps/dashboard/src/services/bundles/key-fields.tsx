import type { ReactNode } from 'react';
import { Field } from '../../ui/fields.js';
import type { BlockProps } from './block-draft.js';
import { PoolField } from './pool-field.js';
import { WORDS } from './wording.js';

export function KeyFields(block: BlockProps): ReactNode {
  const { draft, path, change } = block;
  return (
    <>
      <PoolField {...block} />
      <div className="row fields">
        <Field
          label={WORDS.keysPerUnit}
          field={`${path}.quantity`}
          type="number"
          min={1}
          value={draft.quantity}
          onChange={({ target }) => change({ quantity: target.value })}
          required
        />
        <Title {...block} />
      </div>
    </>
  );
}

export function LicenseFields(block: BlockProps): ReactNode {
  const { draft, path, change } = block;
  return (
    <div className="row fields">
      <Field
        label={WORDS.seats}
        field={`${path}.max_activations`}
        hint={WORDS.seatsHint}
        type="number"
        min={1}
        placeholder={WORDS.noLimit}
        value={draft.seats}
        onChange={({ target }) => change({ seats: target.value })}
      />
      <Field
        label={WORDS.days}
        field={`${path}.valid_days`}
        hint={WORDS.daysHint}
        type="number"
        min={1}
        placeholder={WORDS.noLimit}
        value={draft.days}
        onChange={({ target }) => change({ days: target.value })}
      />
      <Title {...block} />
    </div>
  );
}

function Title({ draft, path, change }: BlockProps): ReactNode {
  return (
    <Field
      label={WORDS.title}
      field={`${path}.name`}
      hint={WORDS.titleHint}
      maxLength={200}
      value={draft.name}
      onChange={({ target }) => change({ name: target.value })}
    />
  );
}
