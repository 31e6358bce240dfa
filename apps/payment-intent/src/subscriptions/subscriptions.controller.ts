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
import { CREATION_ERRORS } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { testModeOnly } from '../sandbox/test-mode-only.js';
import { Billing } from './billing.js';
import { SubscriptionCreator } from './subscription-creator.js';
import { advanceClock, cancel } from './subscription.decider.js';
import {
  CancelSubscriptionRequest,
  CreateSubscriptionRequest,
  ListSubscriptionsQuery,
  presentSubscription,
  SubscriptionView,
} from './subscription.dto.js';
import type { Subscription } from './subscription.state.js';
import { Subscriptions } from './subscriptions.js';
import { subscriptionIndex } from './subscriptions.projection.js';

const ROUTE = { access: 'merchant', resource: 'subscriptions', returns: SubscriptionView } as const;

@ApiTags('Subscriptions')
@Controller('v1')
export class SubscriptionsController {
  constructor(
    private readonly subscriptions: Subscriptions,
    private readonly creator: SubscriptionCreator,
    private readonly billing: Billing,
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly buyers: BuyerKeys,
  ) {}

  @Post('subscriptions')
  @Operation({
    ...ROUTE,
    id: 'createSubscription',
    summary: 'Subscribe a payer to a plan',
    description: 'It is `pending` until `first_payment` is paid.',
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

  @Get('subscriptions')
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
    const page = await this.subscriptions.list.page(subscriptionIndex(owner, query.status), query);
    return paginateAsync(page, query, async (subscription) =>
      presentSubscription(await this.buyers.reveal(subscription)),
    );
  }

  @Get('subscriptions/:id')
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
    return this.present(caller, await this.subscriptions.get(existing(caller.scope), id));
  }

  @Post('subscriptions/:id/cancel')
  @Operation({
    ...ROUTE,
    id: 'cancelSubscription',
    summary: 'Cancel a subscription',
    description: 'An active one runs to the end of its period; any other ends at once.',
    body: 'json',
    errors: ['not_found'],
  })
  @ApiBody({ type: CancelSubscriptionRequest, required: false })
  async cancel(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() { cancel_at_period_end: waits }: CancelSubscriptionRequest,
  ): Promise<SubscriptionView> {
    await this.subscriptions.get(existing(caller.scope), id);
    await this.subscriptions.change(id, (subscription, now) => cancel(subscription, waits, now));
    return this.present(caller, await this.billing.catchUp(id));
  }

  @Post('sandbox/subscriptions/:id/advance')
  @Operation({
    ...ROUTE,
    id: 'sandboxAdvance',
    summary: 'Jump a test subscription to the end of its period',
    description: 'One that is past due jumps to the end of its grace period.',
    errors: [
      'test_mode_only',
      'not_found',
      'invalid_state',
      'channel_refused',
      'channel_unavailable',
      'goods_unavailable',
      'out_of_stock',
      'rate_unavailable',
    ],
  })
  async advance(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
  ): Promise<SubscriptionView> {
    await this.subscriptions.get(testModeOnly(existing(caller.scope)), id);
    await this.subscriptions.change(id, advanceClock);
    return this.present(caller, await this.billing.catchUp(id));
  }

  private async present(caller: Principal, subscription: Subscription): Promise<SubscriptionView> {
    const payment = await this.payments.get(subscription, subscription.latestPaymentId);
    return presentSubscription(await this.buyers.reveal(subscription), {
      latest_payment: await this.presenter.presentTo(caller, payment),
    });
  }
}
