import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { CATALOGUE_ROLES } from '#libs/permissions';
import { Caller, Operation, Idempotent, type IdempotentRequest } from '#libs/runtime/http';
import { DeliveryView } from '../lifecycle/delivery.dto.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { CreateDeliveryRequest } from './create-delivery.dto.js';
import { DeliveryCreator } from './delivery-creator.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class CreateDeliveryController {
  constructor(
    private readonly creator: DeliveryCreator,
    private readonly presenter: DeliveryPresenter,
  ) {}

  @Post()
  @Operation({
    id: 'createDelivery',
    summary: 'Deliver the goods of a payment',
    description:
      'It starts `pending`. `delivery.ready` brings the link, or `delivery.failed` the cause.',
    whileSuspended: true,
    access: 'merchant',
    resource: 'deliveries',
    body: 'json',
    creates: true,
    roles: CATALOGUE_ROLES,
    returns: DeliveryView,
    errors: [
      'invalid_payment_intent',
      'invalid_goods',
      'taken_down',
      'ttl_exceeds_maximum',
      'invalid_encryption',
      'unsupported_type',
      'rate_limit_exceeded',
    ],
  })
  async create(
    @Caller() owner: Scope,
    @Body() request: CreateDeliveryRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<DeliveryView> {
    const delivery = repeat.answer(await this.creator.create(owner, request, repeat.key));
    return this.presenter.present(delivery);
  }
}
