import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import type { EventIn, EventOf } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';

export type PaymentEvent = EventIn<'payment'>;

class EvidenceAmountView {
  @ApiProperty({ type: 'integer', description: 'Minor units.' })
  value!: number;

  @ApiProperty()
  currency!: string;
}

class EvidencePayerView {
  @ApiProperty({ type: String, nullable: true })
  agent_id!: string | null;

  @ApiProperty({ type: String, nullable: true })
  human_id!: string | null;
}

export class EvidenceRefundView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ enum: ['pending', 'succeeded', 'failed'] })
  status!: string;

  @ApiProperty({ type: EvidenceAmountView })
  amount!: EvidenceAmountView;

  @ApiPropertyOptional({ type: String })
  reason?: string;

  @TimeProperty()
  requested_at!: string;

  @TimeProperty('When it succeeded or failed.', false)
  ended_at?: string;
}

/** What the payer's side may know: no settlement, fee, metadata or way to pay. */
export class EvidencePaymentView {
  @ApiProperty()
  id!: string;

  @ApiProperty({ type: EvidenceAmountView })
  amount!: EvidenceAmountView;

  @ApiPropertyOptional({
    type: EvidenceAmountView,
    description: "What the wallet took, if the amount was converted to the channel's currency.",
  })
  charged?: EvidenceAmountView;

  @ApiProperty()
  channel!: string;

  @ApiPropertyOptional({ type: String })
  description?: string;

  @ApiProperty({ type: EvidencePayerView, description: 'As given; the gateway cannot check it.' })
  payer!: EvidencePayerView;

  @ApiPropertyOptional({ type: String })
  subscription_id?: string;

  @TimeProperty()
  created_at!: string;

  @TimeProperty()
  succeeded_at!: string;

  @ApiProperty({ description: 'The money came after the payment had expired or been cancelled.' })
  late!: boolean;

  @ApiProperty({ type: EvidenceAmountView, description: 'The sum of the refunds that succeeded.' })
  amount_refunded!: EvidenceAmountView;

  @ApiProperty({ type: [EvidenceRefundView] })
  refunds!: EvidenceRefundView[];
}

/** Only a payment that has succeeded can have a delivery. */
export function paymentSection(events: PaymentEvent[]): EvidencePaymentView {
  const created = existing(events.find((event) => event.type === 'PaymentCreated'));
  const paid = existing(events.find((event) => event.type === 'PaymentSucceeded'));
  const { currency, payer, charged } = created;
  const refunds = refundsIn(events, currency);
  const refunded = refunds
    .filter(({ status }) => status === 'succeeded')
    .reduce((sum, { amount }) => sum + amount.value, 0);
  return {
    id: created.paymentIntentId,
    amount: { value: created.amount, currency },
    charged: charged && { value: charged.amount, currency: charged.currency },
    channel: created.channel,
    description: created.description,
    payer: { agent_id: payer?.agentId ?? null, human_id: payer?.humanId ?? null },
    subscription_id: created.subscriptionId,
    created_at: created.createdAt,
    succeeded_at: paid.succeededAt,
    late: paid.late,
    amount_refunded: { value: refunded, currency },
    refunds,
  };
}

function refundsIn(events: PaymentEvent[], currency: string): EvidenceRefundView[] {
  const refunds = new Map<string, EvidenceRefundView>();
  const end = (id: string, status: string, ended_at: string): void => {
    Object.assign(existing(refunds.get(id)), { status, ended_at });
  };
  for (const event of events) {
    if (event.type === 'RefundRequested') refunds.set(event.refundId, requested(event, currency));
    if (event.type === 'RefundSucceeded') end(event.refundId, 'succeeded', event.succeededAt);
    if (event.type === 'RefundFailed') end(event.refundId, 'failed', event.failedAt);
  }
  return [...refunds.values()];
}

function requested(event: EventOf<'RefundRequested'>, currency: string): EvidenceRefundView {
  return {
    id: event.refundId,
    status: 'pending',
    amount: { value: event.amount, currency },
    reason: event.reason,
    requested_at: event.requestedAt,
  };
}
