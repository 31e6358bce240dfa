import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { Scope } from '#libs/kernel';
import { Caller, Operation } from '#libs/runtime/http';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryView } from '../lifecycle/delivery.dto.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { RetryRequest } from './item.dto.js';
import { ItemPresenter } from './item.presenter.js';
import { retryItems } from './order.decider.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class RetryController {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly items: ItemPresenter,
    private readonly presenter: DeliveryPresenter,
  ) {}

  @Post(':id/retry')
  @Operation({
    id: 'retryDelivery',
    summary: 'Try again the items of a dynamic delivery that failed or have a shortfall',
    whileSuspended: true,
    access: 'merchant',
    resource: 'deliveries',
    body: 'json',
    returns: DeliveryView,
    errors: [
      'not_found',
      'invalid_state',
      'limit_reached',
      'delivery_revoked',
      'delivery_expired',
      'delivery_replaced',
    ],
  })
  @ApiBody({ type: RetryRequest, required: false })
  async retry(
    @Caller() owner: Scope,
    @Param('id') id: string,
    @Body() { item }: RetryRequest,
  ): Promise<DeliveryView> {
    const items = await this.items.presentWhole(await this.deliveries.get(owner, id));
    const counts = new Map(items.map((one) => [one.checksum, one.deliverables.length]));
    return this.presenter.present(
      await this.deliveries.change(id, (d, now) => retryItems(d, item, now, counts)),
    );
  }
}
