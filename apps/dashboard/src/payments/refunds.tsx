import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { Field, inWords, Select, useFilter } from '../ui/fields.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { Badge, Id, IdLink, Money, Time } from '../ui/values.js';

type Refund = Schemas['RefundView'];

const STATUSES = inWords(['requested', 'processing', 'requires_action', 'succeeded', 'failed']);

export function RefundTable({ query }: { query: Query }): ReactNode {
  return (
    <PagedTable<Refund>
      path="/refunds"
      query={query}
      everyMs={LIVE_MS}
      empty={
        <Empty title="No refunds">
          {!query.payment_intent_id && 'To make one, open a payment that has succeeded.'}
        </Empty>
      }
      columns={{
        ...(query.payment_intent_id
          ? { Refund: (refund: Refund) => <Id id={refund.id} /> }
          : {
              Payment: (refund: Refund) => (
                <IdLink section="payments" id={refund.payment_intent_id} />
              ),
            }),
        Amount: ({ amount, charged }) => (
          <>
            <Money of={amount} />{' '}
            {charged && (
              <span className="soft">
                as <Money of={charged} />
              </span>
            )}
          </>
        ),
        Status: ({ status }) => <Badge status={status} />,
        Note: (refund) => refund.failure?.message ?? refund.action_needed ?? refund.reason,
        Created: ({ created_at }) => <Time at={created_at} />,
        Actions: (refund) => refund.status === 'requires_action' && <Record refund={refund} />,
      }}
    />
  );
}

function Record({ refund }: { refund: Refund }): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      label="Record"
      look="small"
      title="Record a refund made by hand"
      submit={({ text }) =>
        api.send('POST', `/refunds/${refund.id}/record`, {
          status: text('status'),
          reference: text('reference'),
        })
      }
    >
      <p>{refund.action_needed}</p>
      <Select
        label="Outcome"
        name="status"
        options={{ succeeded: 'The buyer has the money back', failed: 'It was not made' }}
      />
      <Field
        label="Reference (optional)"
        hint="Such as the bank transfer's id."
        name="reference"
        maxLength={200}
      />
    </FormButton>
  );
}

export function Refunds(): ReactNode {
  const [status, filter] = useFilter('status', 'Any status', STATUSES);
  return (
    <Page title="Refunds" actions={filter}>
      <Card>
        <RefundTable query={{ status }} />
      </Card>
    </Page>
  );
}
