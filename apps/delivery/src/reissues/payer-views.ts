import { Injectable } from '@nestjs/common';
import { type Delivery, reissuesOf } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { GoodsDirectory } from '#libs/domain/goods';
import { Clock, existing } from '#libs/kernel';
import { isAccessible } from '../downloads/link-rules.js';
import { BuyerViews } from '../lifecycle/buyer-views.js';
import type { DeliveryView } from '../lifecycle/delivery.dto.js';
import { isFree, MERCHANT, obstacleTo, reissuesLeft } from './reissue.decider.js';

/** A delivery as its payer sees it, with what they can do about a dead link. */
@Injectable()
export class PayerViews {
  constructor(
    private readonly buyerViews: BuyerViews,
    private readonly services: ServiceDirectory,
    private readonly goods: GoodsDirectory,
    private readonly clock: Clock,
  ) {}

  /** Reads the service and the goods only once a reissue is needed, so that a sale costs no more. */
  async show(delivery: Delivery): Promise<DeliveryView> {
    const now = this.clock.now();
    const isNeeded =
      !isAccessible(delivery, now) && obstacleTo(delivery, MERCHANT, now) === undefined;
    const service = await (isNeeded
      ? this.services.find(delivery, delivery.serviceId)
      : this.services.lastKnown(delivery.serviceId));
    const allowance = reissuesOf(existing(service));
    const obstacle =
      obstacleTo(delivery, { role: 'payer', allowance }, now) ??
      (isNeeded ? await this.goods.unavailableReason(delivery, delivery) : undefined);
    return Object.assign(await this.buyerViews.showBriefly(delivery), {
      can_reissue: obstacle === undefined,
      free_reissue: (obstacle === undefined && isFree(delivery, allowance, now)) || undefined,
      reissues_left: reissuesLeft(delivery, allowance),
    });
  }
}
