import { Injectable } from '@nestjs/common';
import {
  decodeEvent,
  decodeMetadata,
  type Delivery,
  type EventOf,
  type MailBody,
  NOTHING_PERSONAL,
  sealedAs,
  streamName,
} from '#libs/contracts';
import { BuyerKeys, BuyerPayments, type BuyerSale } from '#libs/domain/buyers';
import { MerchantDirectory } from '#libs/domain/directory';
import { Clock, inSeconds, type Scope, timestamp } from '#libs/kernel';
import { EventStore } from '#libs/ports';
import { AccessLog } from '../access-logs/access-log.js';
import { Confirmations } from '../confirmations/confirmations.js';
import { deliverySection } from '../evidence/delivery-section.js';
import { discountEntry, refundEntry } from '../evidence/payment-section.js';
import { LicensePresenter } from '../licenses/license.presenter.js';
import { Licenses } from '../licenses/licenses.js';
import { DeliveryPresenter } from '../lifecycle/delivery.presenter.js';
import { PaymentDeliveries } from '../lifecycle/payment-deliveries.js';
import type {
  BuyerExportView,
  ExportedDeliveryView,
  ExportedMailView,
  ExportedPaymentView,
} from './export.dto.js';

export const PAYMENTS_AT_ONCE = 500;

/** Gathers all that the gateway holds about one buyer of one merchant. */
@Injectable()
export class Exporter {
  constructor(
    private readonly store: EventStore,
    private readonly buyers: BuyerKeys,
    private readonly ofBuyers: BuyerPayments,
    private readonly ofPayments: PaymentDeliveries,
    private readonly presenter: DeliveryPresenter,
    private readonly accessLog: AccessLog,
    private readonly confirmations: Confirmations,
    private readonly licenses: Licenses,
    private readonly licensePresenter: LicensePresenter,
    private readonly merchants: MerchantDirectory,
    private readonly clock: Clock,
  ) {}

  async export(owner: Scope, name: string, offset: number): Promise<BuyerExportView> {
    const all = await this.ofBuyers.ofBuyer(owner, name);
    const next = offset + PAYMENTS_AT_ONCE;
    const payments: ExportedPaymentView[] = [];
    for (const sale of all.slice(offset, next)) payments.push(await this.payment(sale));
    const mail: ExportedMailView[] = [];
    for (const stream of new Set(payments.flatMap(streamsOf))) {
      mail.push(...(await this.mailOn(stream)));
    }
    return {
      buyer: name,
      seller: await this.merchants.sellerOf(owner),
      livemode: owner.livemode,
      exported_at: timestamp(this.clock.now()),
      payments,
      mail,
      next_offset: next < all.length ? next : null,
    };
  }

  private async payment(sale: BuyerSale): Promise<ExportedPaymentView> {
    // If only its deliveries name the buyer, the rest may be about someone else.
    const isOwn = sale.deliveries === undefined;
    const payment = await this.buyers.reveal({ ...sale.payment, ...(!isOwn && NOTHING_PERSONAL) });
    const { amount: value, currency, payer = {} } = payment;
    const deliveries = sale.deliveries ?? (await this.ofPayments.all(payment)).reverse();
    return {
      id: payment.paymentIntentId,
      service_id: payment.serviceId,
      subscription_id: payment.subscriptionId,
      description: payment.description,
      status: payment.status,
      amount: { value, currency },
      quantity: payment.quantity,
      discount: discountEntry(payment),
      channel: payment.channel,
      channel_transaction_id: payment.channelTransactionId,
      payer: {
        email: payer.email,
        locale: payer.locale,
        human_id: payer.humanId,
        agent_id: payer.agentId,
      },
      metadata: payment.metadata ?? {},
      created_at: payment.createdAt,
      succeeded_at: payment.succeededAt,
      refunds: payment.refunds.map((refund) => refundEntry(refund, currency)),
      deliveries: await Promise.all(deliveries.map((one) => this.delivery(one))),
      licenses: await Promise.all(
        (await this.licenses.shownBy(deliveries)).map(async (license) => ({
          id: license.licenseId,
          activations: await this.licensePresenter.activationsOf(license),
        })),
      ),
      confirmations: isOwn ? await this.confirmations.ofPayment(payment) : [],
    };
  }

  private async delivery(delivery: Delivery): Promise<ExportedDeliveryView> {
    const view = await this.presenter.present(delivery);
    return Object.assign(deliverySection(view), {
      metadata: view.metadata,
      custom_fields: view.items?.map((item) => item.custom_fields ?? {}) ?? [],
      receipt_jws: delivery.receipt?.jws,
      access_log: (await this.accessLog.excerpt(delivery, Infinity)).items,
    });
  }

  private async mailOn(stream: string): Promise<ExportedMailView[]> {
    const mail: ExportedMailView[] = [];
    for (const stored of await this.store.read(stream, 0)) {
      if (stored.type !== 'MailRequested') continue;
      const event = decodeEvent(stored) as EventOf<'MailRequested'>;
      const json = (await this.buyers.of(event)).open(
        event.sealedBody,
        sealedAs('mail-body', event),
      );
      if (json === undefined) continue;
      const created_at = inSeconds(decodeMetadata(stored.metadata).recordedAt);
      const { to } = JSON.parse(json) as MailBody;
      mail.push({ id: event.mailId, kind: event.kind, to, created_at });
    }
    return mail;
  }
}

function streamsOf({ id, subscription_id, deliveries }: ExportedPaymentView): string[] {
  return [
    streamName('payment', id),
    ...(subscription_id ? [streamName('subscription', subscription_id)] : []),
    ...deliveries.map((delivery) => streamName('delivery', delivery.id)),
  ];
}
