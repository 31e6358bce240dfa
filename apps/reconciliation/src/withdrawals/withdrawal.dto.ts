import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { FUNDS_HOLDERS, fundsHolderOf } from '#libs/contracts';
import {
  BooleanField,
  ChoiceField,
  ObjectView,
  PageQuery,
  presentTimestamps,
  TextField,
  TimeProperty,
} from '#libs/runtime/http';
import { BookAmountView, presentAmount } from '../ledger/ledger.dto.js';
import { warningOf } from './withdrawal.decider.js';
import { type Withdrawal, WITHDRAWAL_STATUSES } from './withdrawal.state.js';

export class WithdrawalsQuery extends PageQuery {
  @ChoiceField({
    description: 'Only those in this status.',
    of: WITHDRAWAL_STATUSES,
    optional: true,
  })
  status?: string;
}

export class OperatorWithdrawalsQuery extends WithdrawalsQuery {
  @ChoiceField({
    description: 'Test withdrawals are listed apart, so that none is paid with real money.',
    of: ['live', 'test'],
    default: 'live',
  })
  mode = 'live';
}

export class PayWithdrawalRequest {
  @TextField({
    description: 'Your name for the transfer, shown to the merchant.',
    max: 255,
    optional: true,
  })
  reference?: string;

  @BooleanField({ description: 'Record it although the withdrawal has a warning.', optional: true })
  force?: boolean;
}

export class WithdrawalView extends ObjectView {
  @ApiProperty()
  merchant_id!: string;

  @ApiPropertyOptional({ type: String, description: "In the operator's list only." })
  merchant_name?: string;

  @ApiProperty({ enum: WITHDRAWAL_STATUSES })
  status!: string;

  @ApiProperty({ type: BookAmountView })
  amount!: BookAmountView;

  @ApiProperty({ enum: FUNDS_HOLDERS, description: 'Who held the money when it was requested.' })
  funds_held_by!: string;

  @ApiPropertyOptional({ type: String, description: 'Why it should not be, or have been, paid.' })
  warning?: string;

  @ApiPropertyOptional({ type: String, description: "The operator's name for the transfer." })
  reference?: string;

  @TimeProperty(undefined, false)
  paid_at?: string;
}

export function presentWithdrawal(withdrawal: Withdrawal): WithdrawalView {
  return {
    id: withdrawal.withdrawalId,
    merchant_id: withdrawal.merchantId,
    status: withdrawal.status,
    amount: presentAmount(withdrawal.amount, withdrawal.currency),
    funds_held_by: fundsHolderOf(withdrawal),
    warning: warningOf(withdrawal),
    reference: withdrawal.reference,
    paid_at: withdrawal.paidAt,
    ...presentTimestamps(withdrawal),
  };
}
