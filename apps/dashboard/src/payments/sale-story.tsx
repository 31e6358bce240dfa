import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { type List, LIVE_MS, useCan, useRead } from '../api/hooks.js';
import { SaleDeliveries } from '../deliveries/sale-deliveries.js';
import { SaleLicenses } from '../licenses/license-table.js';
import { SaleMail } from '../mail/sale-mail.js';
import { Card } from '../ui/page.js';
import { SaleWebhooks } from '../webhooks/sale-webhooks.js';
import { WORDS as REFUNDS } from './refund-wording.js';
import { RefundTable } from './refunds.js';
import { PAYMENT } from './wording.js';

/** All that followed from a payment, as far as the member may see it. */
export function SaleStory({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  if (useCan('deliveries:read')) return <WithDeliveries payment={payment} />;
  return payment.status === 'succeeded' && <MailAndRefunds id={payment.id} />;
}

function WithDeliveries({ payment }: { payment: Schemas['PaymentView'] }): ReactNode {
  const { id, status } = payment;
  // The same read as that of the deliveries' card, so it costs no request.
  const path = `/payment-intents/${id}/deliveries`;
  const deliveries =
    useRead<List<Schemas['DeliveryView']>>(path, { limit: 100 }, LIVE_MS).data?.data ?? [];
  return (
    <>
      {status === 'succeeded' && (
        <>
          <Card title={PAYMENT.deliveries}>
            <SaleDeliveries payment={payment} />
          </Card>
          {deliveries.some(({ type }) => type === 'license') && <SaleLicenses paymentId={id} />}
          <MailAndRefunds id={id} />
        </>
      )}
      <SaleWebhooks ids={[id, ...deliveries.map((delivery) => delivery.id)]} />
    </>
  );
}

function MailAndRefunds({ id }: { id: string }): ReactNode {
  return (
    <>
      <SaleMail paymentId={id} />
      <Card title={REFUNDS.title}>
        <RefundTable query={{ payment_intent_id: id }} />
      </Card>
    </>
  );
}
