import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { BuyerKeys } from '#libs/domain/buyers';
import { existing, type Scope } from '#libs/kernel';
import {
  Caller,
  CurrentPrincipal,
  Idempotent,
  type IdempotentRequest,
  listOf,
  type ListView,
  Operation,
  paginateAsync,
  type Principal,
} from '#libs/runtime/http';
import { CREATION_ERRORS, PaymentView } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { BILL_ERRORS } from './billing.js';
import { SubscriptionCreator } from './subscription-creator.js';
import { SubscriptionChanges } from './subscription-changes.js';
import {
  BillRequest,
  CancelSubscriptionRequest,
  ChangeChannelRequest,
  CreateSubscriptionRequest,
  ListSubscriptionsQuery,
  presentSubscription,
  SubscriptionView,
} from './subscription.dto.js';
import { SubscriptionPresenter } from './subscription.presenter.js';
import { Subscriptions } from './subscriptions.js';
import { subscriptionIndex } from './subscriptions.projection.js';

const ROUTE = { access: 'merchant', resource: 'subscriptions', returns: SubscriptionView } as const;

@ApiTags('Subscriptions')
@Controller('v1/subscriptions')
export class SubscriptionsController {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly creator: SubscriptionCreator,
    private readonly changes: SubscriptionChanges,
    private readonly payments: Payments,
    private readonly presenter: SubscriptionPresenter,
    private readonly paymentPresenter: PaymentPresenter,
    private readonly buyers: BuyerKeys,
  ) {}

  @Post()
  @Operation({
    ...ROUTE,
    id: 'createSubscription',
    summary: 'Subscribe a payer to a plan',
    description:
      'It is `pending` until `first_payment` is paid. With a trial it is `active` at once.',
    whileSuspended: 'repeat',
    body: 'json',
    creates: true,
    callsOut: true,
    errors: CREATION_ERRORS,
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateSubscriptionRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<SubscriptionView> {
    return repeat.answer(await this.creator.create(owner, request, repeat.key));
  }

  @Get()
  @Operation({
    ...ROUTE,
    id: 'listSubscriptions',
    summary: 'List subscriptions, newest first',
    returns: listOf(SubscriptionView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListSubscriptionsQuery,
  ): Promise<ListView<SubscriptionView>> {
    const { list, byService } = this.subscriptions;
    const page = await (query.service_id === undefined ? list : byService).page(
      subscriptionIndex(owner, query.status, query.service_id?.toLowerCase()),
      query,
    );
    return paginateAsync(page, query, async (subscription) =>
      presentSubscription(await this.buyers.reveal(subscription)),
    );
  }

  @Get(':id')
  @Operation({
    ...ROUTE,
    id: 'getSubscription',
    summary: 'Read a subscription',
    errors: ['not_found'],
  })
  async get(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<SubscriptionView> {
    return this.presenter.present(caller, await this.subscriptions.get(existing(caller.scope), id));
  }

  @Post(':id/cancel')
  @Operation({
    ...ROUTE,
    id: 'cancelSubscription',
    summary: 'Cancel a subscription',
    description: 'An active one runs to the end of its period; any other ends at once.',
    whileSuspended: true,
    body: 'json',
    errors: ['not_found'],
  })
  @ApiBody({ type: CancelSubscriptionRequest, required: false })
  async cancel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { cancel_at_period_end: waits }: CancelSubscriptionRequest,
  ): Promise<SubscriptionView> {
    const subscription = await this.subscriptions.get(existing(caller.scope), id);
    return this.presenter.present(caller, await this.changes.cancel(subscription, waits, caller));
  }

  @Post(':id/resume')
  @Operation({
    ...ROUTE,
    id: 'resumeSubscription',
    summary: 'Undo a cancellation that has not taken effect',
    errors: ['not_found', 'invalid_state'],
  })
  async resume(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<SubscriptionView> {
    const subscription = await this.subscriptions.get(existing(caller.scope), id);
    return this.presenter.present(caller, await this.changes.resume(subscription, caller));
  }

  @Post(':id/bill')
  @Operation({
    ...ROUTE,
    id: 'billSubscription',
    summary: 'Get the payment for the next period, also before it is due',
    description: 'While a payment is open, every call returns that one.',
    body: 'json',
    callsOut: true,
    returns: PaymentView,
    errors: BILL_ERRORS,
  })
  @ApiBody({ type: BillRequest, required: false })
  async bill(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() request: BillRequest,
  ): Promise<PaymentView> {
    const subscription = await this.subscriptions.get(existing(caller.scope), id);
    const billed = await this.changes.bill(subscription, request.expected_period_end, caller);
    return this.paymentPresenter.present(
      await this.payments.get(billed, existing(billed.openPaymentId)),
    );
  }

  @Post(':id/channel')
  @Operation({
    ...ROUTE,
    id: 'changeSubscriptionChannel',
    summary: "Change a subscription's wallet",
    description: 'An open payment is cancelled, and replaced by one through the new channel.',
    body: 'json',
    callsOut: true,
    errors: BILL_ERRORS,
  })
  async changeChannel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { channel }: ChangeChannelRequest,
  ): Promise<SubscriptionView> {
    const subscription = await this.subscriptions.get(existing(caller.scope), id);
    return this.presenter.present(
      caller,
      await this.changes.changeChannel(subscription, channel, caller),
    );
  }
}
