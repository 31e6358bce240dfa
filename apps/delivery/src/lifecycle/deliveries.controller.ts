import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { Delivery } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { belongsTo, type Scope } from '#libs/kernel';
import type { Page } from '#libs/runtime/event-sourcing';
import {
  Caller,
  listOf,
  type ListView,
  Operation,
  pageOf,
  paginateAsync,
} from '#libs/runtime/http';
import { Successors } from '../reissues/successors.js';
import { Deliveries } from './deliveries.js';
import { deliveryIndex } from './deliveries.projection.js';
import { DeliveryView, ListDeliveriesQuery, RevokeDeliveryRequest } from './delivery.dto.js';
import { DeliveryPresenter } from './delivery.presenter.js';
import { revoke } from './lifecycle.decider.js';
import { PaymentDeliveries } from './payment-deliveries.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class DeliveriesController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly ofPayments: PaymentDeliveries,
    private readonly successors: Successors,
    private readonly payments: PaymentDirectory,
    private readonly presenter: DeliveryPresenter,
  ) {}

  @Get()
  @Operation({
    id: 'listDeliveries',
    summary: 'List deliveries, newest first',
    access: 'merchant',
    resource: 'deliveries',
    returns: listOf(DeliveryView),
  })
  async list(
    @Caller() owner: Scope,
    @Query() query: ListDeliveriesQuery,
  ): Promise<ListView<DeliveryView>> {
    const page = await this.page(owner, query);
    const items = await Promise.all(page.items.map((one) => this.deliveries.refresh(one)));
    return paginateAsync({ ...page, items }, query, (delivery) => this.presenter.present(delivery));
  }

  @Get(':id')
  @Operation({
    id: 'getDelivery',
    summary: 'Read a delivery',
    access: 'merchant',
    resource: 'deliveries',
    returns: DeliveryView,
    errors: ['not_found'],
  })
  async get(@Caller() owner: Scope, @Param('id') id: string): Promise<DeliveryView> {
    return this.presenter.presentWhole(await this.deliveries.get(owner, id));
  }

  @Post(':id/revoke')
  @Operation({
    id: 'revokeDelivery',
    summary: 'Revoke a delivery',
    description:
      'Works in any state. It cuts a running download and keeps a receipt. Whatever has replaced the delivery is revoked too.',
    access: 'merchant',
    resource: 'deliveries',
    body: 'json',
    returns: DeliveryView,
    errors: ['not_found'],
  })
  @ApiBody({ type: RevokeDeliveryRequest, required: false })
  async revoke(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { reason }: RevokeDeliveryRequest,
  ): Promise<DeliveryView> {
    await this.deliveries.get(owner, id);
    const revokeOne = (one: string): Promise<Delivery> =>
      this.deliveries.change(one, (d, now) => revoke(d, reason, now));
    const revoked = await revokeOne(id);
    // Otherwise a buyer who has just got a new link would keep the goods.
    for (let last = revoked; last.replacement;)
      last = await revokeOne((await this.successors.of(last)).id);
    return this.presenter.present(revoked);
  }

  private async page(owner: Scope, query: ListDeliveriesQuery): Promise<Page<Delivery>> {
    const { payment_intent_id: paymentId, status } = query;
    if (paymentId === undefined)
      return this.deliveries.list.page(deliveryIndex(owner, status), query);
    const payment = await this.payments.find(paymentId);
    const all = belongsTo(payment, owner) ? await this.ofPayments.withDamaged(payment) : [];
    return pageOf(status ? all.filter((one) => one.status === status) : all, query);
  }
}
