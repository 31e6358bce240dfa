import { Injectable } from '@nestjs/common';
import {
  type Merchant,
  MERCHANT_FOLD,
  type MerchantEvent,
  type MerchantMailFacts,
  type WebhookType,
} from '#libs/contracts';
import { requestMerchantMail } from '#libs/domain/directory';
import { type Announced, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Settings } from '#libs/runtime/settings';
import { presentMerchant } from './merchant.dto.js';

/** Tells a merchant what the operator has done to its account. */
@Injectable()
export class MerchantNotices {
  constructor(
    private readonly webhooks: WebhookRaiser,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  /** The event, with the webhooks of both modes and the mail, for one append. */
  announce(
    before: Merchant,
    event: MerchantEvent,
    type: WebhookType,
    mail: MerchantMailFacts,
  ): MerchantEvent[] {
    return [
      event,
      ...[true, false].flatMap((livemode) => this.webhookOf(livemode, before, event, type)),
      requestMerchantMail(this.keyring, { merchantId: before.id, livemode: true }, mail),
    ];
  }

  private webhookOf(
    livemode: boolean,
    before: Merchant,
    event: MerchantEvent,
    webhookType: WebhookType,
  ): MerchantEvent[] {
    const inMode = (merchant: Merchant): Merchant & Announced => ({
      ...merchant,
      merchantId: merchant.id,
      livemode,
      serviceId: '',
      webhookCount: merchant.webhookCount ?? 0,
    });
    return this.webhooks
      .announce<Merchant & Announced, MerchantEvent>(
        {
          evolve: (merchant, change) => inMode(MERCHANT_FOLD.evolve(merchant, change)),
          webhookType: () => webhookType,
          present: (merchant) => presentMerchant(merchant, this.settings),
        },
        inMode(before),
        [event],
      )
      .filter(({ type }) => type === 'WebhookRaised');
  }
}
