import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS } from '../api/hooks.js';
import { Card } from '../ui/page.js';
import { type Columns, PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, IdLink, Time } from '../ui/values.js';
import { WORDS } from './wording.js';

type View = Schemas['LicenseView'];

export function Expiry({ of: { expires_at, subscription_id } }: { of: View }): ReactNode {
  if (expires_at) return <Time at={expires_at} />;
  return subscription_id ? WORDS.withSubscription : WORDS.never;
}

const COLUMNS: Columns<View> = {
  [TERMS.name]: ({ id, name, key_ending }) => (
    <Link href={`/licenses/${id}`}>
      <bdi>{name}</bdi> <code>{`…${key_ending}`}</code>
    </Link>
  ),
  [TERMS.status]: ({ status }) => <Badge status={status} />,
  [WORDS.seats]: (one) => WORDS.seatsUsed(one.activation_count, one.max_activations),
  [WORDS.expires]: (one) => <Expiry of={one} />,
};

export function LicenseTable({ query, empty }: { query: Query; empty: ReactNode }): ReactNode {
  return (
    <PagedTable<View>
      path="/licenses"
      query={query}
      everyMs={LIVE_MS}
      empty={empty}
      columns={{
        ...COLUMNS,
        [TERMS.payment]: ({ payment_intent_id: id }) => <IdLink section="payments" id={id} />,
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

/** Those that a payment bought or renewed. */
export function SaleLicenses({ paymentId }: { paymentId: string }): ReactNode {
  return (
    <Card title={WORDS.title}>
      <PagedTable<View>
        path="/licenses"
        query={{ payment_intent_id: paymentId }}
        everyMs={LIVE_MS}
        empty={<p>{WORDS.none}</p>}
        columns={COLUMNS}
      />
    </Card>
  );
}
