import { Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { blocksOf, type Delivery } from '#libs/contracts';
import { MerchantDirectory, PaymentDirectory, ServiceDirectory } from '#libs/domain/directory';
import { Clock, type ErrorCode, existing, timestamp } from '#libs/kernel';
import type { Fallback } from '#libs/runtime/http';
import { sendsMail, Settings } from '#libs/runtime/settings';
import { BuyerViews } from '../lifecycle/buyer-views.js';
import { Deliveries } from '../lifecycle/deliveries.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { Links } from '../links/links.js';
import { fallbackFor } from './fallback.js';
import type { LinkStatusView } from './link-status.dto.js';

/** What the holder of a link may see: its one delivery, and who sold it. */
@Injectable()
export class LinkedDeliveries {
  constructor(
    private readonly deliveries: Deliveries,
    private readonly links: Links,
    private readonly buyerViews: BuyerViews,
    private readonly presenter: DeliveryPresenter,
    private readonly merchants: MerchantDirectory,
    private readonly services: ServiceDirectory,
    private readonly payments: PaymentDirectory,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** `stored` is the delivery that the path names. `opened` is there only if the link is genuine. */
  async find({ params, query }: FastifyRequest): Promise<{ stored?: Delivery; opened?: Delivery }> {
    const stored = await this.deliveries.find((params as { id: string }).id);
    const isAuthentic = stored && this.links.isAuthentic(stored, query as Record<string, unknown>);
    return {
      stored,
      opened: isAuthentic ? await this.deliveries.bringUpToDate(stored) : undefined,
    };
  }

  async statusOf(delivery: Delivery): Promise<LinkStatusView> {
    const seller = await this.merchants.sellerOf(delivery);
    return {
      delivery: await this.buyerViews.show(delivery),
      merchant_name: seller.name,
      seller,
      service_id: delivery.serviceId,
      service_name: existing(await this.services.find(delivery, delivery.serviceId)).name,
      sends_mail: sendsMail(this.settings, delivery),
      promised_deliveries: await this.promisedWith(delivery),
      expires_at: existing((await this.presenter.present(delivery)).access).expires_at,
      current_time: timestamp(this.clock.now()),
    };
  }

  async fallbackOf(delivery: Delivery, refusal?: ErrorCode): Promise<Fallback> {
    const { base, query } = this.links.parts(
      delivery,
      delivery.link ?? existing(delivery.showing).link,
    );
    return fallbackFor({
      delivery: await this.presenter.present(delivery),
      shop: {
        seller: await this.merchants.sellerOf(delivery),
        service_id: delivery.serviceId,
      },
      link: { path: new URL(base).pathname, query },
      promised: await this.promisedWith(delivery),
      refusal,
    });
  }

  private async promisedWith({ paymentId }: Delivery): Promise<number> {
    const payment = await this.payments.find(paymentId);
    return payment ? blocksOf(payment).length : 0;
  }
}
