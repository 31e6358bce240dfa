import { Injectable } from '@nestjs/common';
import { type Delivery, type DeliveryItem, originalIdOf, sealedAs } from '#libs/contracts';
import { PaymentDirectory } from '#libs/domain/directory';
import { Clock, DAY_MS, existing, scopeOf, timestamp } from '#libs/kernel';
import { Keyring } from '#libs/runtime/secrets';
import { type ItemSource, ItemSources } from '../dynamic/item-sources.js';
import { deriveLicenseKey, licenseIdOf } from './license-key.js';
import type { License } from './license.state.js';
import { Licenses } from './licenses.js';
import { licenseDeliveryIds, LicensePurchases } from './purchases.js';

/** Supplies a licence block. Keys follow from the purchase, so each retry and renewal finds the same ones. */
@Injectable()
export class LicenseIssuer implements ItemSource {
  constructor(
    sources: ItemSources,
    private readonly licenses: Licenses,
    private readonly purchases: LicensePurchases,
    private readonly payments: PaymentDirectory,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {
    sources.register('license', this);
  }

  async supply(delivery: Delivery, item: DeliveryItem): Promise<string[]> {
    const deliveryId = originalIdOf(delivery);
    const subscription = await this.subscriptionOf(delivery);
    const secret = await this.secretFor(delivery, subscription);
    const { maxActivations, validDays } = item.license ?? {};
    // A renewal must never come too late for a count of days.
    const lasts = subscription ? undefined : validDays;
    const keys = Array.from({ length: item.quantity }, (_, unit) =>
      deriveLicenseKey(secret, { purchase: subscription ?? deliveryId, item: item.number, unit }),
    );
    await Promise.all(
      keys.map((key) =>
        this.licenses.issue({
          ...scopeOf(delivery),
          licenseId: licenseIdOf(key),
          serviceId: delivery.serviceId,
          paymentIntentId: delivery.paymentId,
          deliveryId,
          name: item.name,
          sealedKey: this.keyring.seal(key, sealedAs('license-key', delivery)),
          maxActivations,
          expiresAt: lasts ? timestamp(Date.parse(delivery.paidAt) + lasts * DAY_MS) : undefined,
          subscription,
          issuedAt: timestamp(this.clock.now()),
        }),
      ),
    );
    return keys;
  }

  /** A delivery that the merchant adds to a subscription's payment does not follow the subscription. */
  private async subscriptionOf(delivery: Delivery): Promise<License['subscription']> {
    const payment = existing(await this.payments.find(delivery.paymentId));
    const block = licenseDeliveryIds(payment).indexOf(originalIdOf(delivery));
    return payment.subscriptionId && block >= 0 ? { id: payment.subscriptionId, block } : undefined;
  }

  /** From the master key of the purchase's first payment, so that a rotation changes no key. */
  private async secretFor(
    delivery: Delivery,
    subscription: License['subscription'],
  ): Promise<Buffer> {
    const paymentId = subscription
      ? existing(await this.purchases.subscriptions.loadAtLeast(subscription.id, 0)).firstPaymentId
      : delivery.paymentId;
    return this.payments.secretOf(existing(await this.payments.termsOf(paymentId)), 'license-key');
  }
}
