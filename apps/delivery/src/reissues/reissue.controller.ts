import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import {
  CurrentPrincipal,
  Idempotent,
  type IdempotentRequest,
  Operation,
  type Principal,
} from '#libs/runtime/http';
import { DeliveryView } from '../lifecycle/delivery.dto.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { PayerViews } from './payer-views.js';
import { ReissueRequest } from './reissue.dto.js';
import { Reissues } from './reissues.js';

@ApiTags('Deliveries')
@Controller('v1/deliveries')
export class ReissueController {
  constructor(
    private readonly reissues: Reissues,
    private readonly presenter: DeliveryPresenter,
    private readonly payerViews: PayerViews,
  ) {}

  @Post(':id/reissue')
  @Operation({
    id: 'reissueDelivery',
    summary: 'Replace a delivery with a new one of the same goods',
    description: "The old link dies at once. A payer may call it within the service's `reissues`.",
    whileSuspended: true,
    access: 'payer',
    resource: 'deliveries',
    body: 'json',
    creates: true,
    returns: DeliveryView,
    errors: [
      'not_found',
      'invalid_encryption',
      'invalid_state',
      'limit_reached',
      'delivery_not_ready',
      'delivery_already_reissued',
      'delivery_revoked',
      'delivery_replaced',
      'goods_deleted',
      'goods_unavailable',
      'taken_down',
    ],
  })
  @ApiBody({ type: ReissueRequest, required: false })
  async reissue(
    @CurrentPrincipal() caller: Principal,
    @Param('id') id: string,
    @Body() request: ReissueRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<DeliveryView> {
    const delivery = repeat.answer(await this.reissues.create(caller, id, request, repeat.key));
    return caller.paymentId ? this.payerViews.show(delivery) : this.presenter.present(delivery);
  }
}
