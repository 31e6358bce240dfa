import { Body, Controller, Param, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { type Manifest, takesPayments } from '#libs/contracts';
import { ServiceDirectory } from '#libs/domain/directory';
import { belongsTo, Clock, notFound } from '#libs/kernel';
import { RateLimiter } from '#libs/ports';
import {
  enforcePublicRateLimit,
  Operation,
  type Principal,
  Idempotent,
  type IdempotentRequest,
  CurrentPrincipal,
} from '#libs/runtime/http';
import { Settings } from '#libs/runtime/settings';
import { PaymentCreator } from '../payments/payment-creator.js';
import { CheckoutRequest } from '../payments/payment-requests.dto.js';
import { PaymentView, PURCHASE_ERRORS } from '../payments/payment.dto.js';
import { PaymentPresenter } from '../payments/payment.presenter.js';
import { assertUnguessableKey, orderFor } from './listed-price.js';

/** Lets a buyer start a payment at a listed price, without the merchant's server. */
@ApiTags('Buyers')
@Controller('v1/discovery/services')
export class DiscoveryCheckoutController {
  constructor(
    private readonly creator: PaymentCreator,
    private readonly presenter: PaymentPresenter,
    private readonly services: ServiceDirectory,
    private readonly rateLimiter: RateLimiter,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  @Post(':id/payments')
  @Operation({
    id: 'checkOut',
    summary: 'Start a payment at a listed price',
    description:
      "Keep the `client_secret`: it follows the payment and collects its goods. A test service needs its merchant's test key.",
    access: 'optional',
    resource: 'payment_intents',
    body: 'json',
    creates: true,
    callsOut: true,
    returns: PaymentView,
    errors: PURCHASE_ERRORS,
  })
  @ApiBody({ type: CheckoutRequest, required: false })
  async checkOut(
    @CurrentPrincipal() buyer: Principal,
    @Param('id') id: string,
    @Body() request: CheckoutRequest,
    @Idempotent() repeat: IdempotentRequest,
  ): Promise<PaymentView> {
    await enforcePublicRateLimit(this.rateLimiter, this.settings, buyer, this.clock.now());
    const { key } = repeat;
    assertUnguessableKey(buyer, key);
    const created = await this.creator.create(
      { owner: `checkout.${buyer.actor}.${id}`, key, request },
      async () => orderFor(await this.discoverable(buyer, id), request, buyer),
    );
    return this.presenter.presentToPayer(repeat.answer(created));
  }

  private async discoverable({ scope }: Principal, id: string): Promise<Manifest> {
    const service = await this.services.findAny(id);
    const isVisible = scope?.livemode === false ? belongsTo(service, scope) : service?.livemode;
    if (!service || !isVisible || !takesPayments(service)) throw notFound('service', id);
    return service;
  }
}
