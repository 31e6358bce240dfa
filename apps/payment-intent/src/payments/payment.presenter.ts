import { Injectable } from '@nestjs/common';
import {
  amountRefunded,
  fundsHolderOf,
  isFree,
  isFullyRefunded,
  type Payment,
  sealedAs,
  subtotalOf,
} from '#libs/contracts';
import { type BuyerKey, BuyerKeys } from '#libs/domain/buyers';
import { PaymentDirectory } from '#libs/domain/directory';
import { presentTimestamps, type Principal } from '#libs/runtime/http';
import { Keyring } from '#libs/runtime/secrets';
import { Site } from '#libs/runtime/settings';
import { type PaymentView, presentCharge, presentPayer } from './payment.dto.js';

@Injectable()
export class PaymentPresenter {
  constructor(
    private readonly directory: PaymentDirectory,
    private readonly buyers: BuyerKeys,
    private readonly keyring: Keyring,
    private readonly site: Site,
  ) {}

  /** All of it, for the merchant. */
  async present(payment: Payment): Promise<PaymentView> {
    return this.presentWith(await this.buyers.of(payment), payment);
  }

  presentWith(key: BuyerKey, payment: Payment): PaymentView {
    const { payer, metadata = {} } = key.reveal(payment);
    const { settlementAmount: value, settlementCurrency: currency, settlementRate } = payment;
    const unexpected = payment.unexpectedMoney.map((money) => ({
      reason: money.reason,
      amount: { value: money.amount, currency: money.currency },
      channel_transaction_id: money.transactionId,
      reported_at: money.reportedAt,
    }));
    return Object.assign(this.presentToPayer(payment), {
      channel_transaction_id: payment.channelTransactionId,
      unexpected_money: unexpected.length > 0 ? unexpected : undefined,
      settlement: { value, currency, rate: Number(settlementRate) },
      funds_held_by: fundsHolderOf(payment),
      payer: presentPayer(payer),
      buyer_erased_at: payment.erasedAt,
      metadata,
    });
  }

  async presentTo({ paymentId }: Principal, payment: Payment): Promise<PaymentView> {
    return paymentId ? this.presentToPayer(payment) : this.present(payment);
  }

  /** Without the settlement, the payer's ids and the metadata. */
  presentToPayer(payment: Payment): PaymentView {
    const clientSecret = this.directory.clientSecretOf(payment);
    const { currency, discount, sealedSuccessUrl } = payment;
    return {
      id: payment.paymentIntentId,
      service_id: payment.serviceId,
      subscription_id: payment.subscriptionId,
      status: payment.status,
      amount: { value: payment.amount, currency },
      charged: payment.charged && presentCharge(payment.charged),
      price_id: payment.priceId,
      quantity: payment.quantity ?? 1,
      subtotal: discount && { value: subtotalOf(payment), currency },
      discount: discount && {
        coupon_id: discount.couponId,
        code: discount.code,
        amount: { value: discount.amount, currency },
      },
      success_url:
        sealedSuccessUrl && this.keyring.open(sealedSuccessUrl, sealedAs('success-url', payment)),
      amount_refunded: amountRefunded(payment),
      taken_back: (isFree(payment) && isFullyRefunded(payment)) || undefined,
      channel: payment.channel,
      qr_code: payment.qrCode,
      client_secret: clientSecret,
      checkout_url: this.site.checkoutUrl(payment.paymentIntentId, clientSecret),
      description: payment.description,
      late: payment.late,
      failure: payment.failure,
      metadata: {},
      expires_at: payment.expiresAt,
      succeeded_at: payment.succeededAt,
      ...presentTimestamps(payment),
    };
  }
}
