import { Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { blocksOf, type Payment } from '#libs/contracts';
import { BuyerKeys } from '#libs/domain/buyers';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, notFound, type Scope, SECOND_MS, timestamp } from '#libs/kernel';
import {
  mayOpenPayment,
  Operation,
  type Principal,
  CurrentPrincipal,
  testModeOnly,
} from '#libs/runtime/http';
import { sendsMail, Settings, Site } from '#libs/runtime/settings';
import { ChannelChoices } from '../payments/channel-choices.js';
import { succeed } from '../payments/payment.decider.js';
import { presentCharge } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { PortalPresenter } from '../subscriptions/portal.presenter.js';
import { isRunning } from '../subscriptions/subscription.state.js';
import { Subscriptions } from '../subscriptions/subscriptions.js';
import { maskEmail } from './mask-email.js';
import { isOnOffer } from './offers.js';
import { CheckoutView } from './payment-link.dto.js';

const CHECKOUT = { access: 'payer', resource: 'payment_intents', returns: CheckoutView } as const;

/** The API of the page at a payment's `checkout_url`. */
@ApiTags('Buyers')
@Controller('v1/payment-intents/:id/checkout')
export class HostedCheckoutController {
  constructor(
    private readonly payments: Payments,
    private readonly subscriptions: Subscriptions,
    private readonly presenter: PaymentPresenter,
    private readonly choices: ChannelChoices,
    private readonly portal: PortalPresenter,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly buyers: BuyerKeys,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Operation({
    ...CHECKOUT,
    id: 'getCheckout',
    summary: 'Read what the checkout page shows',
    errors: ['not_found'],
  })
  async get(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<CheckoutView> {
    return this.present(caller, await this.payments.get(ownerFor(caller, id), id));
  }

  @Post('pay')
  @Operation({
    ...CHECKOUT,
    id: 'payAtCheckout',
    summary: "Press the checkout's pay button, which a test payment has",
    whileSuspended: true,
    errors: ['test_mode_only', 'not_found', 'payment_not_payable', 'taken_down'],
  })
  async pay(@CurrentPrincipal() caller: Principal, @Param('id') id: string): Promise<CheckoutView> {
    const owner = ownerFor(caller, id);
    const known = await this.payments.findKnown(owner, id);
    if (!known) throw notFound('payment', id);
    testModeOnly(owner);
    await this.choices.chooseFirst(known);
    return this.present(caller, await this.payments.change(id, succeed));
  }

  private async present(caller: Principal, payment: Payment): Promise<CheckoutView> {
    const service = existing(await this.services.find(payment, payment.serviceId));
    const seller = await this.merchants.sellerOf(payment);
    const revealed = await this.buyers.reveal(payment);
    const found = await this.subscriptions.ofPayment(payment);
    const subscription = found?.mergedInto ? undefined : found;
    const now = this.clock.now();
    return {
      payment: await this.presenter.presentTo(caller, payment),
      merchant_name: seller.name,
      seller,
      service_id: service.serviceId,
      service_name: service.name,
      masked_email: revealed.payer?.email && maskEmail(revealed.payer.email),
      sends_mail: sendsMail(this.settings, payment),
      delivers: blocksOf(payment).length > 0,
      promised_deliveries: blocksOf(payment).length,
      channels: (await this.choices.of(payment, service))?.map(({ channel, charged }) => ({
        channel,
        charged: charged && presentCharge(charged),
      })),
      payment_link:
        seller.status !== 'closed' && isOnOffer(service, revealed)
          ? this.site.paymentLink(service.serviceId)
          : undefined,
      subscription_goes_on: subscription !== undefined && isRunning(subscription),
      subscription:
        subscription && (await this.portal.present(caller, subscription, payment.paymentIntentId)),
      added_to_subscription: found?.mergedInto ? true : undefined,
      seconds_left: Math.max(0, Math.floor((Date.parse(payment.expiresAt) - now) / SECOND_MS)),
      current_time: timestamp(now),
    };
  }
}

function ownerFor(caller: Principal, id: string): Scope {
  if (!mayOpenPayment(caller, id)) throw notFound('payment', id);
  return existing(caller.scope);
}
