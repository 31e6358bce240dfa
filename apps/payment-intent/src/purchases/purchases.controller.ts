import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { blocksOf, type Manifest } from '#libs/contracts';
import { MerchantDirectory, ServiceDirectory } from '#libs/domain/directory';
import { Clock, existing, notFound, type Scope } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import {
  CurrentPrincipal,
  enforcePublicRateLimit,
  Operation,
  pageOf,
  paginateAsync,
  type Principal,
} from '#libs/runtime/http';
import { sendsMail, Settings } from '#libs/runtime/settings';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { Payments } from '../payments/payments.js';
import { Lookups } from './lookups.js';
import {
  FindPurchasesRequest,
  LookupAcceptedView,
  OpenPurchasesRequest,
  PurchasesSellerView,
  PurchasesView,
  type PurchaseView,
} from './purchases.dto.js';

/** The API of the "Find my purchases" pages. */
@ApiTags('Buyers')
@Controller('v1/purchases')
export class PurchasesController {
  constructor(
    private readonly lookups: Lookups,
    private readonly payments: Payments,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly merchants: MerchantDirectory,
    private readonly rateLimiter: RateLimiter,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  @Get('seller/:id')
  @Operation({
    id: 'getSeller',
    summary: 'Read who sells a service',
    description: 'Also of a service that is no longer on sale.',
    access: 'public',
    returns: PurchasesSellerView,
    errors: ['not_found'],
  })
  async seller(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
  ): Promise<PurchasesSellerView> {
    await this.admit(buyer);
    const service = await this.published(id);
    if (!service) throw notFound('service', id);
    const { serviceId, livemode } = service;
    const seller = await this.merchants.sellerOf(service);
    return {
      seller,
      service_id: serviceId,
      livemode,
      sends_mail: sendsMail(this.settings, service),
    };
  }

  @Post('find')
  @Operation({
    id: 'findPurchases',
    summary: 'Mail a buyer a link to their purchases',
    description:
      "The link shows all that the address has bought from the service's merchant, and works for 24 hours. Only an address that has paid is mailed, at most 3 times an hour and 10 times a day.",
    access: 'public',
    body: 'json',
    accepts: true,
    returns: LookupAcceptedView,
  })
  async find(
    @CurrentPrincipal() buyer: Principal,
    @Body() { service_id, email, locale }: FindPurchasesRequest,
  ): Promise<LookupAcceptedView> {
    await this.admit(buyer);
    const service = await this.published(service_id);
    if (service) await this.lookups.request(service, email, locale);
    return { message: 'If this address has bought from this seller, it is sent a link.' };
  }

  @Post('open')
  @Operation({
    id: 'openPurchases',
    summary: 'List the purchases that a mailed link shows, newest first',
    description: 'It changes nothing. It is a POST so that the token stays out of URLs.',
    access: 'public',
    body: 'json',
    returns: PurchasesView,
    errors: ['not_found', 'link_expired'],
  })
  async open(
    @CurrentPrincipal() buyer: Principal,
    @Body() request: OpenPurchasesRequest,
  ): Promise<PurchasesView> {
    await this.admit(buyer);
    const lookup = await this.lookups.open(request.token);
    const page = pageOf(lookup.found.paymentIntentIds, request);
    return {
      ...(await paginateAsync(page, request, (id) => this.present(lookup, id))),
      seller: await this.merchants.sellerOf(lookup),
      service_id: lookup.serviceId,
      livemode: lookup.livemode,
      expires_at: lookup.found.expiresAt,
    };
  }

  private async present(owner: Scope, paymentId: string): Promise<PurchaseView> {
    const payment = await this.payments.get(owner, paymentId);
    return {
      payment: this.presenter.presentToPayer(payment),
      service_name: existing(await this.services.find(owner, payment.serviceId)).name,
      delivers: blocksOf(payment).length > 0,
    };
  }

  private admit(buyer: Principal): Promise<void> {
    return enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
  }

  private async published(id: string): Promise<Manifest | undefined> {
    const service = await this.services.findAny(id);
    return service?.status === 'draft' ? undefined : service;
  }
}
