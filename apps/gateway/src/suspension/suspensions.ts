import { Injectable } from '@nestjs/common';
import {
  type Merchant,
  MERCHANT_FOLD,
  type MerchantEvent,
  type MerchantStatus,
  type StatusEvent,
  STATUS_WEBHOOKS,
} from '#libs/contracts';
import { requestMerchantMail } from '#libs/domain/directory';
import { Clock, type Scope } from '#libs/kernel';
import { type Announced, WebhookRaiser } from '#libs/runtime/event-sourcing';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { presentMerchant } from '../merchants/merchant.dto.js';
import { Merchants } from '../merchants/merchants.js';
import { changeStatus } from './suspension.decider.js';

@Injectable()
export class Suspensions {
  constructor(
    private readonly merchants: Merchants,
    private readonly webhooks: WebhookRaiser,
    private readonly keyring: Keyring,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  /** The webhooks of both modes and the mail are in the same append as the change. */
  async change(merchantId: string, status: MerchantStatus, reason?: string): Promise<Merchant> {
    await this.merchants.get(merchantId);
    return this.merchants.repository.update(merchantId, (merchant) =>
      changeStatus(merchant, status, reason, this.clock.now()).flatMap((event) => [
        event,
        ...[true, false].flatMap((livemode) =>
          this.webhookOf({ merchantId, livemode }, merchant, event),
        ),
        requestMerchantMail(
          this.keyring,
          { merchantId, livemode: true },
          { kind: 'account_status', url: `${this.site.url}/dashboard`, status, reason },
        ),
      ]),
    );
  }

  private webhookOf(owner: Scope, before: Merchant, event: StatusEvent): MerchantEvent[] {
    const inMode = (merchant: Merchant): Merchant & Announced => ({
      ...merchant,
      ...owner,
      serviceId: '',
      webhookCount: merchant.webhookCount ?? 0,
    });
    return this.webhooks
      .announce<Merchant & Announced, StatusEvent>(
        {
          evolve: (merchant, change) => inMode(MERCHANT_FOLD.evolve(merchant, change)),
          webhookType: ({ type }) => STATUS_WEBHOOKS[type],
          present: (merchant) => presentMerchant(merchant),
        },
        inMode(before),
        [event],
      )
      .filter(({ type }) => type === 'WebhookRaised');
  }
}
