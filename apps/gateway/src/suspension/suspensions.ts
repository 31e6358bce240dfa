import { Injectable } from '@nestjs/common';
import { type Merchant, type MerchantStatus, STATUS_WEBHOOKS } from '#libs/contracts';
import { Clock } from '#libs/kernel';
import { Site } from '#libs/runtime/settings';
import { MerchantNotices } from '../merchants/merchant-notices.js';
import { Merchants } from '../merchants/merchants.js';
import { changeStatus } from './suspension.decider.js';

@Injectable()
export class Suspensions {
  constructor(
    private readonly merchants: Merchants,
    private readonly notices: MerchantNotices,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  async change(merchantId: string, status: MerchantStatus, reason?: string): Promise<Merchant> {
    await this.merchants.get(merchantId);
    const mail = {
      kind: 'account_status',
      url: `${this.site.url}/dashboard`,
      status,
      reason,
    } as const;
    return this.merchants.repository.update(merchantId, (merchant) =>
      changeStatus(merchant, status, reason, this.clock.now()).flatMap((event) =>
        this.notices.announce(merchant, event, STATUS_WEBHOOKS[event.type], mail),
      ),
    );
  }
}
