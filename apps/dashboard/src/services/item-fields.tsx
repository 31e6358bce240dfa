import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { Button } from '../ui/button.js';
import { Field } from '../ui/fields.js';

type Item = Schemas['ItemRequest'];

export function ItemFields({
  items,
  onChange,
}: {
  items: Item[];
  onChange: (items: Item[]) => void;
}): ReactNode {
  return (
    <>
      {items.map((item, at) => {
        const change = (more: Partial<Item>): void =>
          onChange(items.with(at, { ...item, ...more }));
        return (
          <div key={at} className="row fields" role="group" aria-label={`Item ${at + 1}`}>
            <Field
              label="Item's name"
              field={`fulfillment.items.${at}.name`}
              value={item.name}
              onChange={({ target }) => change({ name: target.value })}
              required
            />
            <Field
              label="Product id"
              field={`fulfillment.items.${at}.product_id`}
              value={item.product_id}
              onChange={({ target }) => change({ product_id: target.value })}
              required
            />
            <Field
              label="Quantity"
              field={`fulfillment.items.${at}.quantity`}
              type="number"
              min={1}
              value={item.quantity ?? 1}
              onChange={({ target }) => change({ quantity: Number(target.value) })}
              required
            />
            {items.length > 1 && (
              <Button onClick={() => onChange(items.toSpliced(at, 1))}>Remove</Button>
            )}
          </div>
        );
      })}
      <div>
        <button
          type="button"
          onClick={() => onChange([...items, { product_id: items.length + 1, name: '' }])}
        >
          Add an item
        </button>
      </div>
    </>
  );
}
