import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { type Payment, type Refund, REFUND_STATUSES } from '#libs/contracts';
import { existing } from '#libs/kernel';
import {
  BooleanField,
  ChoiceField,
  CreateRequest,
  FailureView,
  ObjectField,
  ObjectListField,
  ObjectView,
  PageQuery,
  presentTimestamps,
  TextField,
} from '#libs/runtime/http';
import {
  Amount,
  ChargeView,
  PaymentAmountView,
  presentCharge,
  SettlementView,
} from '../payments/payment.dto.js';

class RevocationTarget {
  @ChoiceField({ description: 'What is revoked.', of: ['delivery'] })
  type!: string;

  @TextField({ description: "One of the payment's deliveries.", max: 64 })
  id!: string;
}

class Revocation {
  @ObjectListField({ description: 'What to revoke.', of: RevocationTarget, maxItems: 100 })
  targets!: RevocationTarget[];
}

export class CreateRefundRequest extends CreateRequest {
  @TextField({
    description: 'A payment that succeeded.',
    max: 64,
    optional: true,
    code: 'invalid_payment_intent',
  })
  payment_intent_id?: string;

  @TextField({
    description: 'Another name for `payment_intent_id`.',
    max: 64,
    optional: true,
    code: 'invalid_payment_intent',
  })
  payment_intent?: string;

  @ObjectField({ description: 'All that is left, by default.', of: Amount, optional: true })
  amount?: Amount;

  @TextField({ description: 'For your records.', max: 500, optional: true })
  reason?: string;

  @ObjectField({
    description: 'For a partial refund. A full one revokes every delivery.',
    of: Revocation,
    optional: true,
  })
  revoke?: Revocation;

  @BooleanField({
    description:
      "Unless this is true, a full refund of the current period's payment ends the subscription.",
    optional: true,
  })
  keep_subscription?: boolean;
}

export class RecordRefundRequest {
  @ChoiceField({
    description: 'Whether the payer has the money back.',
    of: ['succeeded', 'failed'],
    default: 'succeeded',
  })
  status = 'succeeded';

  @TextField({
    description: "Such as the bank transfer's id, or why it was not made.",
    max: 200,
    default: 'none',
  })
  reference = 'none';
}

export class ListRefundsQuery extends PageQuery {
  @TextField({ description: "Only this payment's refunds.", max: 64, optional: true })
  payment_intent_id?: string;

  @ChoiceField({ description: 'Only those in this state.', of: REFUND_STATUSES, optional: true })
  status?: string;
}

export class RefundView extends ObjectView {
  @ApiProperty()
  payment_intent_id!: string;

  @ApiProperty({ description: 'The same as `payment_intent_id`.' })
  refunded_payment_intent!: string;

  @ApiProperty({ enum: REFUND_STATUSES })
  status!: string;

  @ApiProperty({ type: PaymentAmountView })
  amount!: PaymentAmountView;

  @ApiPropertyOptional({
    type: ChargeView,
    description: 'What the payer gets back, if the payment was converted.',
  })
  charged?: ChargeView;

  @ApiPropertyOptional({
    type: SettlementView,
    description: "Once it has succeeded, at the payment's rate.",
  })
  settlement?: SettlementView;

  @ApiPropertyOptional({ type: String })
  reason?: string;

  @ApiProperty({ type: Revocation })
  revoke!: Revocation;

  @ApiPropertyOptional({ type: FailureView })
  failure?: FailureView;

  @ApiPropertyOptional({
    type: String,
    description: 'With `requires_action`: why it is left to you.',
  })
  action_needed?: string;

  @ApiPropertyOptional({ type: String, description: 'Of a refund that you made by hand.' })
  manual_reference?: string;
}

export function presentRefund(payment: Payment, refund: Refund): RefundView {
  const { settlementAmount: value } = refund;
  const { settlementCurrency: currency, settlementRate, livemode, charged } = payment;
  return {
    id: refund.id,
    payment_intent_id: payment.paymentIntentId,
    refunded_payment_intent: payment.paymentIntentId,
    status: refund.status,
    amount: { value: refund.amount, currency: payment.currency },
    charged: charged && presentCharge({ ...charged, amount: existing(refund.chargedAmount) }),
    settlement: value === undefined ? undefined : { value, currency, rate: Number(settlementRate) },
    reason: refund.reason,
    revoke: { targets: refund.deliveryIds.map((id) => ({ type: 'delivery', id })) },
    failure: refund.failure,
    action_needed: refund.status === 'requires_action' ? refund.actionNeeded : undefined,
    manual_reference: refund.manualReference,
    ...presentTimestamps({ ...refund, livemode }),
  };
}
