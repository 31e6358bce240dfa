import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Field } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Id, Time } from '../ui/values.js';
import { BuyerActions } from './buyer-actions.js';

export function Buyers(): ReactNode {
  const [buyer, setBuyer] = useParam('buyer');
  return (
    <Page title="Buyers' data">
      <Card title="Export or erase a buyer">
        <div className="stack">
          <Field
            label="The buyer's e-mail address"
            hint="For sales that have no address, the payer's id."
            value={buyer}
            maxLength={255}
            autoCapitalize="none"
            spellCheck={false}
            onChange={({ target }) => setBuyer(target.value)}
          />
          <div className="row">{buyer.trim() && <BuyerActions buyer={buyer.trim()} />}</div>
        </div>
      </Card>
      <Card title="Erasures">
        <PagedTable<Schemas['ErasureView']>
          path="/buyers/erasures"
          everyMs={LIVE_MS}
          empty={
            <Empty title="Nobody has been erased">Each erasure is listed here, with no name.</Empty>
          }
          columns={{
            Erasure: ({ id }) => <Id id={id} />,
            Status: ({ status }) => <Badge status={status} />,
            Payments: ({ payments }) => payments,
            Requested: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}
