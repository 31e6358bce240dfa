import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { readAll, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field } from '../ui/fields.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { Table } from '../ui/table.js';
import { allBlocksOf } from './bundles/service-goods.js';
import { WORDS } from './wording.js';

type Item = Schemas['ItemRequest'];
type Level = Schemas['StockView'];

function isOneProduct(one: Item | Level, other: Item): boolean {
  return one.product_id === other.product_id && one.variant_id === other.variant_id;
}

/** Of the items that the merchant's server supplies. A pool counts its own keys. */
export function Stock({ service }: { service: Schemas['ServiceView'] }): ReactNode {
  const items = allBlocksOf(service)
    .flatMap((block) => block.items ?? [])
    .filter((item, at, all) => all.findIndex((other) => isOneProduct(other, item)) === at);
  return items.length > 0 && <StockCard items={items} />;
}

function StockCard({ items }: { items: Item[] }): ReactNode {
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
    <Card title={WORDS.stock}>
      <Loaded query={query}>
        {(levels) => (
          <Table
            rows={items}
            columns={{
              [WORDS.item]: ({ name }) => name,
              [WORDS.stockLeft]: (item) => {
                const left = levels.find((level) => isOneProduct(level, item))?.quantity;
                return typeof left === 'number' ? left : WORDS.infinite;
              },
              Actions: (item) => (
                <FormButton
                  label={WORDS.setStock}
                  look="small"
                  title={WORDS.stockOf(item.name)}
                  submit={({ text }) => set(item, text('units'))}
                >
                  <Field
                    label={WORDS.unitsLeft}
                    hint={WORDS.unitsHint}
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
