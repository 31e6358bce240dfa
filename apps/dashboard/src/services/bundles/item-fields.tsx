import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Button } from '../../ui/button.js';
import { Field } from '../../ui/fields.js';
import { WORDS } from './wording.js';

type Item = Schemas['ItemRequest'];

export function ItemFields({
  items,
  path,
  onChange,
}: {
  items: Item[];
  path: string;
  onChange: (items: Item[]) => void;
}): ReactNode {
  return (
    <>
      {items.map((item, at) => {
        const change = (more: Partial<Item>): void =>
          onChange(items.with(at, { ...item, ...more }));
        return (
          <div key={at} className="row fields" role="group" aria-label={WORDS.item(at + 1)}>
            <Field
              label={WORDS.itemName}
              field={`${path}.items.${at}.name`}
              value={item.name}
              onChange={({ target }) => change({ name: target.value })}
              required
            />
            <Field
              label={WORDS.productId}
              field={`${path}.items.${at}.product_id`}
              value={item.product_id}
              onChange={({ target }) => change({ product_id: target.value })}
              required
            />
            <Field
              label={WORDS.quantity}
              field={`${path}.items.${at}.quantity`}
              type="number"
              min={1}
              value={item.quantity ?? 1}
              onChange={({ target }) => change({ quantity: Number(target.value) })}
              required
            />
            {items.length > 1 && (
              <Button onClick={() => onChange(items.toSpliced(at, 1))}>{WORDS.remove}</Button>
            )}
          </div>
        );
      })}
      <div>
        <button
          type="button"
          onClick={() => onChange([...items, { product_id: items.length + 1, name: '' }])}
        >
          {WORDS.addItem}
        </button>
      </div>
    </>
  );
}
