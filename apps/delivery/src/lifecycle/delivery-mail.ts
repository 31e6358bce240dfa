import { Injectable } from '@nestjs/common';
import type { DeliveryEvent, MailFacts, Payment } from '#libs/contracts';
import { BuyerKeys, requestMail } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { Site } from '#libs/runtime/settings';

type News =
  | { kind: 'key_replaced' }
  | Omit<Extract<MailFacts, { kind: 'reissue' }>, 'url'>
  | Omit<Extract<MailFacts, { kind: 'edition' }>, 'url'>;

/** Tells a buyer of a new delivery. The mail leads to the payment's page, which outlives any link. */
@Injectable()
export class DeliveryMail {
  constructor(
    private readonly payments: PaymentDirectory,
    private readonly buyers: BuyerKeys,
    private readonly site: Site,
  ) {}

  /** Empty if the buyer has no address. */
  async request(payment: Payment, news: News): Promise<DeliveryEvent[]> {
    const secret = this.payments.clientSecretOf(payment);
    const url = this.site.checkoutUrl(payment.paymentIntentId, secret);
    return requestMail(await this.buyers.of(payment), payment, { ...news, url });
  }
}
