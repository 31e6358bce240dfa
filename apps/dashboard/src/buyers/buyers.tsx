import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { LIVE_MS } from '../api/hooks.js';
import { useParam } from '../ui/address.js';
import { Field } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Id, Time } from '../ui/values.js';
import { BuyerActions } from './buyer-actions.js';
import { WORDS } from './wording.js';

export function Buyers(): ReactNode {
  const [buyer, setBuyer] = useParam('buyer');
  return (
    <Page title={WORDS.title}>
      <Card title={WORDS.find}>
        <div className="stack">
          <Field
            label={WORDS.address}
            hint={WORDS.addressHint}
            value={buyer}
            maxLength={255}
            autoCapitalize="none"
            spellCheck={false}
            onChange={({ target }) => setBuyer(target.value)}
          />
          <div className="row">{buyer.trim() && <BuyerActions buyer={buyer.trim()} />}</div>
        </div>
      </Card>
      <Card title={WORDS.erasures}>
        <PagedTable<Schemas['ErasureView']>
          path="/buyers/erasures"
          everyMs={LIVE_MS}
          empty={<Empty title={WORDS.nobodyErased}>{WORDS.nobodyErasedHint}</Empty>}
          columns={{
            [WORDS.erasure]: ({ id }) => <Id id={id} />,
            [TERMS.status]: ({ status }) => <Badge status={status} />,
            [WORDS.payments]: ({ payments }) => payments,
            [WORDS.requested]: ({ created_at }) => <Time at={created_at} />,
          }}
        />
      </Card>
    </Page>
  );
}
