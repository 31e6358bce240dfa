import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { FormButton } from '../ui/actions.js';
import { ApiText } from '../ui/api-text.js';
import { Field, inWords, Select, useFilter } from '../ui/fields.js';
import { moneyText } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { PagedTable } from '../ui/table.js';
import { TERMS } from '../ui/terms.js';
import { Badge, Id, IdLink, Money, Time } from '../ui/values.js';
import { WORDS } from './refund-wording.js';

type Refund = Schemas['RefundView'];

const STATUSES = inWords(
  ['requested', 'processing', 'requires_action', 'succeeded', 'failed'],
  'refund',
);

export function RefundTable({ query }: { query: Query }): ReactNode {
  return (
    <PagedTable<Refund>
      path="/refunds"
      query={query}
      everyMs={LIVE_MS}
      empty={<Empty title={WORDS.none}>{!query.payment_intent_id && WORDS.howTo}</Empty>}
      columns={{
        ...(query.payment_intent_id
          ? { [WORDS.refund]: (refund: Refund) => <Id id={refund.id} /> }
          : {
              [TERMS.payment]: (refund: Refund) => (
                <IdLink section="payments" id={refund.payment_intent_id} />
              ),
            }),
        [TERMS.amount]: ({ amount, charged }) => (
          <>
            <Money of={amount} />{' '}
            {charged && <span className="soft">{WORDS.chargedAs(moneyText(charged))}</span>}
          </>
        ),
        [TERMS.status]: ({ status }) => <Badge status={status} of="refund" />,
        [TERMS.note]: noteOf,
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
        Actions: (refund) => refund.status === 'requires_action' && <Record refund={refund} />,
      }}
    />
  );
}

function noteOf({ failure, action_needed, reason }: Refund): ReactNode {
  if (failure) return <ApiText text={failure.message} summary={WORDS.failed} />;
  return action_needed ? <ApiText text={action_needed} summary={WORDS.byHand} /> : reason;
}

function Record({ refund }: { refund: Refund }): ReactNode {
  const { api } = useAccount();
  return (
    <FormButton
      whileSuspended
      label={WORDS.record}
      look="small"
      title={WORDS.recordTitle}
      submit={({ text }) =>
        api.send('POST', `/refunds/${refund.id}/record`, {
          status: text('status'),
          reference: text('reference'),
        })
      }
    >
      <p>{noteOf(refund)}</p>
      <Select label={WORDS.outcome} name="status" options={WORDS.outcomes} />
      <Field label={WORDS.reference} hint={WORDS.referenceHint} name="reference" maxLength={200} />
    </FormButton>
  );
}

export function Refunds(): ReactNode {
  const [status, filter] = useFilter('status', TERMS.anyStatus, STATUSES);
  return (
    <Page title={WORDS.title} actions={filter}>
      <Card>
        <RefundTable query={{ status }} />
      </Card>
    </Page>
  );
}
