import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { readAll, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';

type Item = Schemas['ItemRequest'];
type Level = Schemas['StockView'];

export function Stock({ items }: { items: Item[] }): ReactNode {
  const { api, mode } = useAccount();
  const query = useQuery({
    queryKey: ['api', mode, 'stock'],
    queryFn: () => readAll<Level>(api, '/stock'),
  });
  const set = ({ product_id, variant_id }: Item, units?: string): Promise<unknown> =>
    api.send('PUT', '/stock', {
      product_id,
      variant_id,
      quantity: units === undefined ? 'infinite' : Number(units),
    });
  return (
    <Card title="Stock">
      <Loaded query={query}>
        {(levels) => (
          <Table
            rows={items}
            columns={{
              Item: ({ name }) => name,
              Left: (item) =>
                levels.find(
                  (level) =>
                    level.product_id === item.product_id && level.variant_id === item.variant_id,
                )?.quantity ?? 'infinite',
              Actions: (item) => (
                <FormButton
                  label="Set stock"
                  look="small"
                  title={`Stock of ${item.name}`}
                  submit={({ text }) => set(item, text('units'))}
                >
                  <Field
                    label="Units left"
                    hint="Leave it empty for infinite stock."
                    name="units"
                    field="quantity"
                    type="number"
                    min={0}
                  />
                </FormButton>
              ),
            }}
          />
        )}
      </Loaded>
    </Card>
  );
}
