import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import type { Query } from '../api/client.js';
import { LIVE_MS, useAccount } from '../api/hooks.js';
import { useServiceNames } from '../services/service-names.js';
import { useParam } from '../ui/address.js';
import { Button } from '../ui/button.js';
import { inWords, useFilter } from '../ui/fields.js';
import { CHANNEL_LABELS, channelName } from '../ui/formats.js';
import { Card, Page } from '../ui/page.js';
import { Empty, OtherModeButton } from '../ui/states.js';
import type { Status } from '../ui/statuses.js';
import { PagedTable } from '../ui/table.js';
import { MODE_NAMES, TERMS } from '../ui/terms.js';
import { Badge, IdLink, Money, Time } from '../ui/values.js';
import { LIST as WORDS } from './wording.js';

type Payment = Schemas['PaymentView'];

const STATUSES = inWords(
  ['pending', 'succeeded', 'failed', 'expired', 'cancelled', 'refunded'],
  'payment',
);

function statusOf({ status, amount, amount_refunded, taken_back }: Payment): Status {
  if (taken_back) return 'taken_back';
  if (amount_refunded === 0) return status;
  return amount_refunded === amount.value ? 'refunded' : 'partly_refunded';
}

export function isFreeCopy({ amount, discount }: Payment): boolean {
  return amount.value === 0 && discount !== undefined;
}

export function PaymentBadge({ payment }: { payment: Payment }): ReactNode {
  return <Badge status={statusOf(payment)} of={isFreeCopy(payment) ? undefined : 'payment'} />;
}

export function awaitsWallet({ status, channel, amount }: Payment): boolean {
  return status === 'pending' && channel === 'none' && amount.value > 0;
}

export function walletOf(payment: Payment): string {
  if (payment.channel !== 'none') return channelName(payment.channel);
  return awaitsWallet(payment) ? WORDS.notChosen : WORDS.noWallet;
}

export function PaymentTable({
  query,
  isGlance,
}: {
  query?: Query;
  isGlance?: boolean;
}): ReactNode {
  const { mode } = useAccount();
  const isFiltered = Object.entries(query ?? {}).some(
    ([name, value]) => value && name !== 'coupon_id',
  );
  return (
    <PagedTable<Payment>
      path="/payment-intents"
      query={query}
      limit={isGlance ? 6 : 20}
      isGlance={isGlance}
      everyMs={LIVE_MS}
      empty={
        <Empty
          title={isFiltered ? WORDS.noMatch : WORDS.none}
          action={
            query?.q && (
              <div className="row ways-on">
                <OtherModeButton />
                <Link className="button" href="/pools">
                  {WORDS.findKey}
                </Link>
                <Link className="button" href="/licenses">
                  {WORDS.findLicense}
                </Link>
              </div>
            )
          }
        >
          {query?.q ? WORDS.searchHint(MODE_NAMES[mode]) : WORDS.newOnes}
        </Empty>
      }
      columns={{
        [TERMS.payment]: ({ id }) => <IdLink section="payments" id={id} />,
        [TERMS.amount]: (payment) =>
          isFreeCopy(payment) ? WORDS.free : <Money of={payment.amount} />,
        [TERMS.status]: (payment) => <PaymentBadge payment={payment} />,
        [TERMS.buyer]: ({ payer }) => payer?.email ?? payer?.human_id ?? payer?.agent_id,
        [TERMS.channel]: walletOf,
        [TERMS.description]: ({ description = '', quantity }) =>
          quantity > 1 ? `${description} × ${quantity}` : description,
        [TERMS.created]: ({ created_at }) => <Time at={created_at} />,
      }}
    />
  );
}

export function Payments(): ReactNode {
  const [status, statusFilter] = useFilter('status', TERMS.anyStatus, STATUSES);
  const [channel, channelFilter] = useFilter('channel', TERMS.anyChannel, CHANNEL_LABELS);
  const [service_id, serviceFilter] = useFilter('service', TERMS.anyService, useServiceNames());
  const [q, setQ] = useParam('q');
  return (
    <Page title={WORDS.title} actions={[statusFilter, channelFilter, serviceFilter]}>
      <Card
        title={q ? WORDS.matches(q) : undefined}
        actions={<Button onClick={() => setQ('')}>{WORDS.showAll}</Button>}
      >
        <PaymentTable query={{ q, status, channel, service_id }} />
      </Card>
    </Page>
  );
}
