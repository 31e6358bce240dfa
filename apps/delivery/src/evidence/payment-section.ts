import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { amountRefunded, type Payment, type Refund, subtotalOf } from '#libs/contracts';
import { existing } from '#libs/kernel';
import { TimeProperty } from '#libs/runtime/http';

export class EvidenceAmountView {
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

export class EvidenceDiscountView {
  @ApiProperty()
  code!: string;

  @ApiProperty({ type: EvidenceAmountView })
  amount!: EvidenceAmountView;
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

  @ApiPropertyOptional({ type: 'integer', description: 'If it is more than 1.' })
  quantity?: number;

  @ApiPropertyOptional({ type: EvidenceAmountView, description: 'The amount before `discount`.' })
  subtotal?: EvidenceAmountView;

  @ApiPropertyOptional({ type: EvidenceDiscountView })
  discount?: EvidenceDiscountView;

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
export function paymentSection(payment: Payment): EvidencePaymentView {
  const { currency, payer, charged, discount } = payment;
  return {
    id: payment.paymentIntentId,
    amount: { value: payment.amount, currency },
    charged: charged && { value: charged.amount, currency: charged.currency },
    quantity: payment.quantity,
    subtotal: discount && { value: subtotalOf(payment), currency },
    discount: discountEntry(payment),
    channel: payment.channel,
    description: payment.description,
    payer: { agent_id: payer?.agentId ?? null, human_id: payer?.humanId ?? null },
    subscription_id: payment.subscriptionId,
    created_at: payment.createdAt,
    succeeded_at: existing(payment.succeededAt),
    late: payment.late,
    amount_refunded: { value: amountRefunded(payment), currency },
    refunds: payment.refunds.map((refund) => refundEntry(refund, currency)),
  };
}

export function discountEntry({ discount, currency }: Payment): EvidenceDiscountView | undefined {
  return discount && { code: discount.code, amount: { value: discount.amount, currency } };
}

export function refundEntry(refund: Refund, currency: string): EvidenceRefundView {
  const hasEnded = refund.status === 'succeeded' || refund.status === 'failed';
  return {
    id: refund.id,
    status: hasEnded ? refund.status : 'pending',
    amount: { value: refund.amount, currency },
    reason: refund.reason,
    requested_at: refund.createdAt,
    ended_at: hasEnded ? refund.updatedAt : undefined,
  };
}
