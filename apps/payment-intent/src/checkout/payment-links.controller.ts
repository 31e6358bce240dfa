import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import {
  assertActive,
  emailCollectionOf,
  listedPlans,
  type Manifest,
  takesPayments,
} from '#libs/contracts';
import { MerchantDirectory, Quotes, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, invalidField, notFound, scopeOf } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import {
  enforcePublicRateLimit,
  Operation,
  type Principal,
  Idempotent,
  type IdempotentRequest,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { sendsMail, Settings, Site } from '#libs/runtime/settings';
import { CouponCodes } from '../coupons/coupon-codes.js';
import { PaymentCreator } from '../payments/payment-creator.js';
import type { PaymentOrder } from '../payments/payment-order.js';
import { PaymentView, PURCHASE_ERRORS } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { SubscriptionCreator } from '../subscriptions/subscription-creator.js';
import { assertUnguessableKey, channelFor, orderFor } from './listed-price.js';
import { Offers } from './offers.js';
import { BuyRequest, PaymentLinkView } from './payment-link.dto.js';
import { TrialRequest, TrialRequestView } from './trial.dto.js';
import { Trials } from './trials.js';
import { assertNotTakenDown } from '../payments/service-rules.js';

/** The API of the page at a service's `payment_link`. Only its test shop lists a test service, so its id is the secret. */
@ApiTags('Buyers')
@Controller('v1/payment-links')
export class PaymentLinksController {
  constructor(
    private readonly offers: Offers,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly quotes: Quotes,
    private readonly creator: PaymentCreator,
    private readonly subscriptions: SubscriptionCreator,
    private readonly trials: Trials,
    private readonly couponCodes: CouponCodes,
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly rateLimiter: RateLimiter,
    private readonly settings: Settings,
    private readonly site: Site,
    private readonly clock: Clock,
  ) {}

  @Get(':id')
  @Operation({
    id: 'getPaymentLink',
    summary: "Read what a service's payment link offers",
    access: 'public',
    returns: PaymentLinkView,
    errors: ['not_found', 'rate_limit_exceeded', 'taken_down'],
  })
  async get(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
  ): Promise<PaymentLinkView> {
    await enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
    const service = await this.published(id);
    const { livemode, name, description } = service;
    const quoter = this.quotes.for(service);
    const seller = await this.merchants.sellerOf(service);
    return {
      service_id: service.serviceId,
      livemode,
      merchant_name: seller.name,
      seller,
      takes_coupons: await this.couponCodes.hasAny(service),
      collect_email: emailCollectionOf(service),
      sends_mail: sendsMail(this.settings, service),
      name,
      description,
      cover_url: this.site.coverUrl(service),
      ...(seller.status === 'active'
        ? await this.offers.of(service, quoter)
        : { status: 'paused', offers: [] }),
    };
  }

  @Post(':id/payments')
  @Operation({
    id: 'buyThroughLink',
    summary: 'Start a payment for one of those offers',
    description:
      'Send the buyer on to its `checkout_url`. A plan is paid at once, without its trial.',
    access: 'public',
    body: 'json',
    creates: true,
    callsOut: true,
    returns: PaymentView,
    errors: PURCHASE_ERRORS,
  })
  @ApiBody({ type: BuyRequest, required: false })
  async buy(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
    @Body() request: BuyRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<PaymentView> {
    await enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
    assertUnguessableKey(buyer, repeat.key);
    const service = await this.published(id);
    const { plan_id, price_id, expected_amount, payer, replaces } = request;
    const { quantity, coupon, success_url, encryption } = request;
    if (emailCollectionOf(service) === 'required' && payer?.email === undefined) {
      throw invalidField('payer.email', "is required: this service asks for the buyer's address");
    }
    const owner = `link.${service.serviceId}`;
    if (plan_id === undefined && !listedPlans(service).some(({ id }) => id === price_id)) {
      const order = (): Promise<PaymentOrder> => Promise.resolve(orderFor(service, request, buyer));
      return this.presenter.presentToPayer(
        repeat.answer(await this.creator.create({ owner, key: repeat.key, request }, order)),
      );
    }
    const terms = {
      service_id: service.serviceId,
      plan_id,
      price_id,
      expected_amount,
      channel: await channelFor(service, request, this.quotes.for(service)),
      payer,
      replaces,
      quantity,
      coupon,
      success_url,
      encryption,
    };
    const purchase = { buyer: { principal: buyer, replaces }, keyOwner: owner };
    const { first_payment } = repeat.answer(
      await this.subscriptions.create(scopeOf(service), terms, repeat.key, purchase),
    );
    return this.presenter.presentToPayer(
      await this.payments.get(service, existing(first_payment).id),
    );
  }

  @Post(':id/trials')
  @Operation({
    id: 'requestTrial',
    summary: "Start a plan's trial, and mail its link",
    description:
      'An address that has had a trial of the service, or subscribes to it, is mailed the link to that subscription instead. The reply is the same either way.',
    access: 'public',
    body: 'json',
    accepts: true,
    returns: TrialRequestView,
    errors: PURCHASE_ERRORS,
  })
  async requestTrial(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
    @Body() request: TrialRequest,
  ): Promise<TrialRequestView> {
    await enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
    const service = await this.published(id);
    assertActive(await this.merchants.statusOf(service.merchantId));
    return { trial_days: await this.trials.request(service, request, buyer) };
  }

  /** A paused service has been public, so its buyers may learn that it is paused. */
  private async published(id: string): Promise<Manifest> {
    const service = await this.services.findAny(id);
    assertNotTakenDown(service);
    if (service && (takesPayments(service) || service.status === 'paused')) return service;
    throw notFound('payment link', id);
  }
}
