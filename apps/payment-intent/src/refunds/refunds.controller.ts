import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { refundOf } from '#libs/contracts';
import { existing, notFound, type Scope } from '#libs/kernel';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  paginate,
  Idempotent,
  type IdempotentRequest,
} from '#libs/runtime/http';
import { Payments } from '../payments/payments.js';
import { paymentIdOf, recordManualRefund } from './refund.decider.js';
import {
  CreateRefundRequest,
  ListRefundsQuery,
  presentRefund,
  RecordRefundRequest,
  RefundView,
} from './refund.dto.js';
import { Refunds } from './refunds.js';

const REFUNDS = { access: 'merchant', resource: 'refunds' } as const;

@ApiTags('Refunds')
@Controller('v1/refunds')
export class RefundsController {
  constructor(
    private readonly refunds: Refunds,
    private readonly payments: Payments,
  ) {}

  @Post()
  @Operation({
    ...REFUNDS,
    id: 'createRefund',
    summary: 'Refund a payment, in full or in part',
    description:
      'It starts `requested`. `refund.succeeded` or `refund.failed` brings the outcome. Refunding a free copy takes it back, and succeeds at once.',
    whileSuspended: true,
    body: 'json',
    creates: true,
    returns: RefundView,
    errors: ['invalid_payment_intent', 'refund_exceeds_payment', 'limit_reached'],
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateRefundRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<RefundView> {
    const payment = repeat.answer(await this.refunds.request(owner, request, repeat.key));
    return presentRefund(payment, existing(payment.refunds.at(-1)));
  }

  @Get()
  @Operation({
    ...REFUNDS,
    id: 'listRefunds',
    summary: 'List refunds, newest first',
    returns: listOf(RefundView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListRefundsQuery,
  ): Promise<ListView<RefundView>> {
    return paginate(await this.refunds.page(owner, query), query, (refund) => refund);
  }

  @Get(':id')
  @Operation({
    ...REFUNDS,
    id: 'getRefund',
    summary: 'Read a refund',
    returns: RefundView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<RefundView> {
    const payment = await this.payments.find(owner, paymentIdOf(id));
    const refund = payment && refundOf(payment, id);
    if (!refund) throw notFound('refund', id);
    return presentRefund(payment, refund);
  }

  @Post(':id/record')
  @Operation({
    ...REFUNDS,
    id: 'recordRefund',
    summary: 'Record a refund that you made by hand',
    description: 'For a refund that `requires_action`, because its channel cannot make it.',
    whileSuspended: true,
    body: 'json',
    returns: RefundView,
    errors: ['not_found', 'invalid_state'],
  })
  @ApiBody({ type: RecordRefundRequest, required: false })
  async record(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() outcome: RecordRefundRequest,
  ): Promise<RefundView> {
    const { payment_intent_id } = await this.get(owner, id);
    const payment = await this.payments.change(payment_intent_id, (p, now) =>
      recordManualRefund(p, id, outcome, now),
    );
    return presentRefund(payment, existing(refundOf(payment, id)));
  }
}
