import { Controller } from '@nestjs/common';
import { Ctx } from '@nestjs/microservices';
import { streamId } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { existing } from '#libs/kernel';
import { type EventSource, OnEvent } from '#libs/runtime/event-sourcing';
import { Deliveries } from '../lifecycle/deliveries.js';
import { Licenses } from './licenses.js';
import { licenseDeliveryIds, LicensePurchases } from './purchases.js';

/** Tells merchants of licences that their purchases have ended or revived. Each use checks for itself, so lag is safe. */
@Controller()
export class LicenseStatusesConsumer {
  constructor(
    private readonly licenses: Licenses,
    private readonly purchases: LicensePurchases,
    private readonly deliveries: Deliveries,
    private readonly payments: PaymentDirectory,
  ) {}

  @OnEvent('delivery', 'DeliveryRevoked', 'DeliveryReissued')
  async deliveryChanged(@Ctx() { stream }: EventSource): Promise<void> {
    await this.announce([existing(streamId('delivery', stream))]);
  }

  @OnEvent('delivery', 'SubscriptionEnded', 'SubscriptionPaid')
  async subscriptionChanged(@Ctx() { stream }: EventSource): Promise<void> {
    const id = existing(streamId('subscription', stream));
    const { periods } = existing(await this.purchases.subscriptions.load(id));
    // The last two of its own, since the latest may have no delivery yet. Each merged one has its own keys.
    const own = periods.filter(({ isMerged }) => !isMerged).slice(-2);
    for (const { paymentId } of [...own, ...periods.filter(({ isMerged }) => isMerged)]) {
      await this.announce(licenseDeliveryIds(existing(await this.payments.find(paymentId))));
    }
  }

  private async announce(deliveryIds: string[]): Promise<void> {
    const found = await Promise.all(deliveryIds.map((id) => this.deliveries.find(id)));
    const licenses = await this.licenses.shownBy(
      found.filter((delivery) => delivery !== undefined),
    );
    for (const license of licenses) await this.licenses.announce(license);
  }
}
